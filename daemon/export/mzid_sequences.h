#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "export/export.h"
#include "export/matched_spectra.h"
#include "method/method.h"
#include "writers/psi_writer.h"

namespace ionpilot {

/// The proteins and peptides of an mzIdentML file, and the ids by which its matches refer to them.
class MzidSequences {
public:
    /// A protein's accession, and whether it is a decoy.
    using ProteinKey = std::pair<std::string, bool>;

    struct Peptide {
        std::size_t number = 0;
        const PsmRow* row = nullptr;  ///< Any of its matches.
    };

    /// That a protein holds a peptide.
    struct Evidence {
        const Peptide* peptide = nullptr;
        std::vector<std::string> match_ids;
    };

    struct Entry {
        std::size_t number = 0;
        std::map<std::size_t, Evidence> evidence;  ///< By the peptide's number.
        std::optional<std::size_t> fasta;          ///< The first that has it, which gives the next two.
        std::string description;
        std::string sequence;
    };

    /// The spectra outlive this object.
    explicit MzidSequences(std::span<const MatchedSpectrum> spectra);

    /// Takes sequences and descriptions from the method's FASTA files. Unless the source gives them, each is
    /// looked for in the run's folder, and then where it was. One that is not found is warned of.
    void describe_proteins(const Method& method, const ExportSource& source);

    /// The <SequenceCollection>.
    void write(PsiWriter& xml, const Method& method) const;

    /// Null for one that no match has.
    [[nodiscard]] const Entry* find(const ProteinKey& protein) const;
    [[nodiscard]] const Peptide& peptide_of(const PsmRow& row) const { return peptides_.at(row.proforma); }

private:
    void describe_from(const std::filesystem::path& fasta, std::size_t number);

    std::map<std::string_view, Peptide> peptides_;  ///< By ProForma.
    std::map<ProteinKey, Entry> proteins_;
};

/// Databases are numbered from 0, the FASTA files before the libraries.
[[nodiscard]] std::string mzid_database_id(std::size_t number);
[[nodiscard]] std::string mzid_id(const MzidSequences::Entry& protein);
[[nodiscard]] std::string mzid_id(const MzidSequences::Peptide& peptide);
[[nodiscard]] std::string mzid_id(const MzidSequences::Entry& protein, const MzidSequences::Peptide& peptide);
/// `spectrum` is a place among the matched spectra.
[[nodiscard]] std::string mzid_match_id(std::size_t spectrum, const PsmRow& row);

}  // namespace ionpilot
