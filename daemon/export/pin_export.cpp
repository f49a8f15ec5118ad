#include "export/pin_export.h"

#include <algorithm>
#include <cstdint>
#include <set>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "chemistry/mass.h"
#include "export/exported_run.h"
#include "export/spectrum_sources.h"
#include "identification/result_cells.h"

namespace ionpilot {
namespace {

/// As Comet writes it, "-.n[42.0106]PEM[15.9949]K.-". Names would not do, since some hold brackets.
std::string pin_peptide(const PsmRow& row) {
    std::string text = "-.";
    auto modification = row.modifications.begin();
    const int length = static_cast<int>(row.sequence.size());
    for (int position = PlacedModification::n_terminus; position <= length; ++position) {
        const bool is_residue = position >= 0 && position < length;
        if (is_residue) text += row.sequence[static_cast<std::size_t>(position)];
        if (modification == row.modifications.end() || modification->position != position) continue;
        if (!is_residue) text += position < 0 ? 'n' : 'c';
        text += fmt::format("[{:.4f}]", modification++->mass);
    }
    return text + ".-";
}

/// PIN has no quoting, so a name loses what some reader would take for that or for the end of a cell.
std::string pin_run_name(std::string_view file) {
    std::string name = run_stem(file);
    std::ranges::replace_if(
        name, [](char c) { return c == ' ' || c == '"' || c == '\''; }, '_');
    return name;
}

/// A rescorer lets the rows of one ScanNr and ExpMass compete, and reports them by SpecId.
bool scan_numbers_tell_apart(std::span<const MatchedSpectrum> spectra) {
    std::set<std::uint64_t> numbers;
    return std::ranges::all_of(spectra, [&](const MatchedSpectrum& spectrum) {
        return spectrum.file == spectra.front().file && numbers.insert(spectrum.name->number).second;
    });
}

void write_pin_rows(std::span<const MatchedSpectrum> spectra, std::ostream& stream) {
    const bool keeps_numbers = scan_numbers_tell_apart(spectra);
    stream << fmt::format("SpecId\tLabel\tScanNr\tExpMass\tCalcMass\t{}\tfurther\tPeptide\tProteins\n",
                          fmt::join(feature_names, "\t"));
    std::set<std::string> spectrum_ids;
    for (std::uint64_t count = 0; const MatchedSpectrum& spectrum : spectra) {
        ++count;
        std::string id = fmt::format("{}_{}", pin_run_name(spectrum.file), spectrum.name->number);
        if (!spectrum_ids.insert(id).second) id += fmt::format(".{}", count);
        for (const PsmRow& row : spectrum.rows) {
            stream << fmt::format("{}_{}_{}\t{}\t{}\t{:.5f}\t{:.5f}\t{}\t{:d}\t{}\t{}\n", id, row.charge,
                                  row.rank, row.decoy ? -1 : 1, keeps_numbers ? spectrum.name->number : count,
                                  neutral_mass(row.precursor_mz, row.charge), row.peptide_mass,
                                  fmt::join(row.features.values, "\t"), row.rank > 1, pin_peptide(row),
                                  fmt::join(row.proteins, "\t"));
        }
    }
}

}  // namespace

std::string write_run_pin(const ExportSource& source, std::ostream& stream) {
    const std::filesystem::path table = required_psm_table(source.folder);
    std::uint64_t targets = 0;
    std::uint64_t decoys = 0;
    std::uint64_t further_decoys = 0;
    // A wrong match is as likely a target's as its first decoy's, which is what a rescorer assumes.
    std::vector<MatchedSpectrum> spectra = read_matched_spectra(table, [&](const PsmRow& row) {
        const bool is_further_decoy = row.decoy && !row.proteins.front().starts_with(decoy_prefix(1));
        ++(is_further_decoy ? further_decoys : row.decoy ? decoys : targets);
        return !is_further_decoy;
    });
    if (spectra.empty())
        throw InputError(
            fmt::format("{}: no spectrum was matched, so there is nothing to rescore", table.string()));
    name_matched_spectra(source, spectra);
    write_pin_rows(spectra, stream);

    if (further_decoys > 0)
        spdlog::info("left out {} to a target's further decoys, since a rescorer assumes one",
                     count_of(further_decoys, "match", "matches"));
    if (decoys == 0)
        spdlog::warn(
            "no match is to a decoy, so a rescorer has nothing to learn from; search more spectra together");
    warn_of_unexported_links(source.folder, "PIN");
    return fmt::format("{} and {}", count_of(targets, "target", "targets"),
                       count_of(decoys, "decoy", "decoys"));
}

}  // namespace ionpilot
