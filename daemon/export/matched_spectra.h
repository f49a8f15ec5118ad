#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "export/spectrum_naming.h"
#include "library/library_entry.h"
#include "search/match_features.h"

namespace ionpilot {

/// A row of psms.tsv.
struct PsmRow {
    int rank = 1;
    Charge charge = 0;
    Mz precursor_mz = 0;
    std::string proforma;
    std::string sequence;
    std::vector<PlacedModification> modifications;
    Mass peptide_mass = 0;
    std::vector<std::string> proteins;  ///< A decoy's have its prefix.
    bool decoy = false;
    float score = 0;
    double e_value = 0;
    double q_value = 1;
    double peptide_q_value = 1;
    std::string phosphosites;
    Features features;  ///< Those that came after the table's release are 0.
};

struct MatchedSpectrum {
    std::string file;
    std::string native_id;
    RunTime time_s = 0;
    std::optional<Mz> recorded_mz;
    std::vector<PsmRow> rows;          ///< By rank, and at least one.
    std::optional<SpectrumName> name;  ///< Empty until the spectrum is found in its file.
    bool time_stated = true;
};

/// The wanted rows of a psms.tsv, in its order. Throws InputError.
[[nodiscard]] std::vector<MatchedSpectrum> read_matched_spectra(
    const std::filesystem::path& table, const std::function<bool(const PsmRow&)>& is_wanted);

/// Likewise of crosslinks.tsv or monolinks.tsv. Their rows have only a charge and a precursor m/z.
[[nodiscard]] std::vector<MatchedSpectrum> read_linked_spectra(const std::filesystem::path& table,
                                                               double max_q_value);

/// The accessions in a cell of a result table.
[[nodiscard]] std::vector<std::string> accessions_in(std::string_view cell);

}  // namespace ionpilot
