#include "export/matched_spectra.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "base/input_error.h"
#include "formats/fields.h"
#include "formats/spectrum_source.h"
#include "library/library_source.h"
#include "library/peptide_notation.h"
#include "output/printable.h"
#include "output/tsv_reader.h"

namespace ionpilot {
namespace {

constexpr int most_in_a_cell = 1000;

/// Throws UnusableEntry.
PsmRow read_psm_row(const TsvReader& psms, PeptideNotation& notation) {
    const std::optional<int> rank = fields::whole_number(psms.text("rank"), 1, most_in_a_cell);
    const std::optional<int> charge = fields::whole_number(psms.text("charge"), 1, most_in_a_cell);
    std::vector<std::string> proteins = accessions_in(psms.text("proteins"));
    if (!rank || !charge || proteins.empty())
        throw UnusableEntry("a match without a rank, a charge or a protein", psms.text("peptide"));
    LibraryEntry peptide;
    notation.read(psms.text("peptide"), peptide);
    PsmRow row{.rank = *rank,
               .charge = *charge,
               .precursor_mz = psms.number("precursor_mz"),
               .proforma = printable(psms.text("peptide")),
               .sequence = std::move(peptide.sequence),
               .modifications = std::move(peptide.modifications),
               .peptide_mass = psms.number("peptide_mass"),
               .proteins = std::move(proteins),
               .decoy = psms.text("decoy") != "0",
               .score = to_float(psms.number("score")),
               .e_value = psms.number("e_value"),
               .q_value = psms.number("q_value"),
               .peptide_q_value = psms.number("peptide_q_value"),
               .phosphosites = psms.has("phosphosites") ? printable(psms.text("phosphosites")) : ""};
    for (std::size_t i = 0; i < feature_count; ++i)
        if (psms.has(feature_names[i])) row.features.values[i] = to_float(psms.number(feature_names[i]));
    return row;
}

MatchedSpectrum read_psm_spectrum(const TsvReader& psms) {
    return {printable(psms.text("file")), printable(psms.text("spectrum_id")), psms.number("rt_s"),
            psms.has("recorded_mz") ? fields::number(psms.text("recorded_mz")) : std::nullopt};
}

}  // namespace

std::vector<MatchedSpectrum> read_matched_spectra(const std::filesystem::path& table,
                                                  const std::function<bool(const PsmRow&)>& is_wanted) {
    std::vector<MatchedSpectrum> spectra;
    PeptideNotation notation(WrittenMasses::exact);
    bool spectrum_is_open = false;
    try {
        for (TsvReader psms(table); psms.next();) {
            PsmRow row = read_psm_row(psms, notation);
            MatchedSpectrum spectrum = read_psm_spectrum(psms);
            // A spectrum's further matches follow its first, and its id need not be unique.
            spectrum_is_open = spectrum_is_open && row.rank > spectra.back().rows.back().rank &&
                               spectrum.native_id == spectra.back().native_id &&
                               spectrum.file == spectra.back().file;
            if (!is_wanted(row)) continue;
            if (!std::exchange(spectrum_is_open, true)) spectra.push_back(std::move(spectrum));
            spectra.back().rows.push_back(std::move(row));
        }
    } catch (const UnusableEntry& fault) {
        throw InputError(
            fmt::format(R"({}: "{}" is {}; make the table again with `ionpilot recover` or `search`)",
                        table.string(), fault.what(), fault.reason()));
    }
    return spectra;
}

std::vector<MatchedSpectrum> read_linked_spectra(const std::filesystem::path& table, double max_q_value) {
    std::vector<MatchedSpectrum> spectra;
    for (TsvReader links(table); links.next();) {
        const std::optional<int> charge = fields::whole_number(links.text("charge"), 1, most_in_a_cell);
        if (!charge || links.number("q_value") > max_q_value) continue;
        spectra.push_back(read_psm_spectrum(links));
        spectra.back().rows.push_back({.charge = *charge, .precursor_mz = links.number("precursor_mz")});
    }
    return spectra;
}

std::vector<std::string> accessions_in(std::string_view cell) {
    std::vector<std::string> accessions;
    for (const std::string_view item : items_of(cell)) {
        std::string accession = printable(item);
        for (std::size_t at = 0; (at = accession.find("%3B", at)) != std::string::npos;)
            accession.replace(at, 3, ";");
        if (!accession.empty() && std::ranges::find(accessions, accession) == accessions.end())
            accessions.push_back(std::move(accession));
    }
    return accessions;
}

}  // namespace ionpilot
