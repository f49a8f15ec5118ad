#include "export/library_matches.h"

#include <algorithm>
#include <fstream>
#include <optional>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "export/exported_run.h"
#include "export/sure_score.h"
#include "library/library_source.h"
#include "library/mzspeclib_writer.h"
#include "library/peptide_notation.h"
#include "output/printable.h"
#include "output/tsv_reader.h"

namespace ionpilot {
namespace {

double fdr_threshold_of(const std::filesystem::path& folder) {
    const std::filesystem::path path = folder / "summary.json";
    const auto summary = nlohmann::json::parse(std::ifstream(path), nullptr, false);
    const nlohmann::json::json_pointer threshold("/identifications/fdr_threshold");
    if (!summary.contains(threshold) || !summary[threshold].is_number()) {
        throw InputError(fmt::format(
            "{}: is missing or damaged; if the run crashed, use `ionpilot recover` first", path.string()));
    }
    return summary[threshold].get<double>();
}

/// One if the method is lost, which errs towards a smaller library.
int decoys_per_target_of(const std::filesystem::path& folder) {
    const std::optional<Method> method = exported_method(folder);
    return method ? method->search_space.decoys_per_target : 1;
}

/// The best score of each precursor, over all ranks. A library has one entry for many matches, so errors are
/// more common among its entries than among those.
std::vector<Winner> precursor_winners(const std::filesystem::path& table) {
    std::map<std::string, Winner> best;
    for (TsvReader psms(table); psms.next();) {
        const Winner match{static_cast<float>(psms.number("score")), psms.text("decoy") != "0"};
        Winner& known =
            best.try_emplace(psms.text("peptide") + '/' + psms.text("charge"), match).first->second;
        if (match.score > known.score) known = match;
    }
    std::vector<Winner> winners;
    winners.reserve(best.size());
    for (const auto& [ion, winner] : best) winners.push_back(winner);
    return winners;
}

std::optional<ExportedMatch> read_exported_match(const TsvReader& psms, const std::filesystem::path& table,
                                                 PeptideNotation& notation) {
    ExportedMatch match{psms.text("file"), psms.text("spectrum_id"), static_cast<float>(psms.number("score")),
                        psms.number("rt_s"), psms.number("precursor_mz")};
    try {
        EntryDraft cells;
        cells.read_charge(psms.text("charge"), 0);
        cells.read_proteins(psms.text("proteins"));
        if (cells.charge == 0) throw UnusableEntry("a match without a charge", psms.text("peptide"));
        match.entry = {.charge = cells.charge, .proteins = std::move(cells.proteins)};
        notation.read(psms.text("peptide"), match.entry);
    } catch (const UnusableEntry& fault) {
        spdlog::warn(R"({}: "{}": skipped {})", printable(table.string()), printable(fault.what()),
                     fault.reason());
        return std::nullopt;
    }
    match.chimeric = psms.text("rank") != "1";
    return match;
}

/// `of_spectrum` has the accepted matches to one spectrum, by rank.
void keep_best_matches(std::vector<ExportedMatch> of_spectrum, ExportedMatches& best) {
    std::vector<LibraryEntry> better_ranked;
    for (ExportedMatch& match : of_spectrum) {
        match.chimeric |= of_spectrum.size() > 1;
        match.better_ranked = better_ranked;
        better_ranked.push_back(match.entry);
        const auto [known, is_new] = best.try_emplace(proforma_ion(match.entry));
        if (is_new || match.score > known->second.score) known->second = std::move(match);
    }
}

ExportedMatches best_accepted_matches(const std::filesystem::path& table, double max_q_value) {
    ExportedMatches best;
    PeptideNotation notation(WrittenMasses::exact);
    std::vector<ExportedMatch> of_spectrum;
    for (TsvReader psms(table); psms.next();) {
        // A spectrum's further matches follow its first.
        if (psms.text("rank") == "1") keep_best_matches(std::exchange(of_spectrum, {}), best);
        if (psms.text("decoy") != "0" || psms.number("q_value") > max_q_value) continue;
        if (auto match = read_exported_match(psms, table, notation)) of_spectrum.push_back(std::move(*match));
    }
    keep_best_matches(std::move(of_spectrum), best);
    return best;
}

}  // namespace

LibraryMatches choose_library_matches(const ExportSource& source) {
    const std::filesystem::path table = required_psm_table(source.folder);
    const double max_q_value = source.max_q_value.value_or(fdr_threshold_of(source.folder));
    LibraryMatches chosen{best_accepted_matches(table, max_q_value),
                          fmt::format("at {:g}% FDR", 100 * max_q_value)};
    if (chosen.matches.empty())
        throw InputError(fmt::format("{}: no match is accepted {}", table.string(), chosen.rule));
    if (source.max_q_value) return chosen;

    // A wrong entry matches the same ion in every later run, where no decoy stands for it. So it is not
    // enough that the entries are within the FDR on average: each must be.
    const float least_score =
        least_sure_score(precursor_winners(table), decoys_per_target_of(source.folder), max_q_value);
    const auto doubtful =
        std::erase_if(chosen.matches, [&](const auto& each) { return each.second.score < least_score; });
    chosen.rule += fmt::format(" with under a {:g}% chance of being wrong", 100 * max_q_value);
    if (chosen.matches.empty())
        throw InputError(fmt::format("{}: no match is accepted {}; give --max-q-value to take doubtful ones",
                                     table.string(), chosen.rule));
    if (doubtful > 0)
        spdlog::info("{} accepted precursors are left out as doubtful; --max-q-value takes them", doubtful);
    return chosen;
}

}  // namespace ionpilot
