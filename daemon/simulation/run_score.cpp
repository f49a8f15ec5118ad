#include "simulation/run_score.h"

#include <algorithm>
#include <unordered_map>
#include <vector>

#include "chemistry/residue.h"
#include "output/tsv_reader.h"

namespace ionpilot {
namespace {

struct ScanTruth {
    std::vector<std::string> sequences;  ///< By falling share.
    double main_share = 0;
    bool chimeric = false;
    std::uint64_t linked_chains = 0;      ///< Each cross-linked precursor has two among the sequences.
    std::vector<std::string> identified;  ///< The right matches that were accepted.
};

/// In the order of acquisition.
struct RunTruth {
    std::vector<ScanTruth> scans;
    std::unordered_map<std::string, std::size_t> by_id;
};

std::string leucine_spelling(std::string sequence) {
    std::ranges::transform(sequence, sequence.begin(), fold_isoleucine);
    return sequence;
}

RunTruth read_truth(const std::filesystem::path& path) {
    constexpr double chimeric_ratio = 0.2;
    RunTruth truth;
    for (TsvReader table(path); table.next();) {
        const auto [place, is_new] = truth.by_id.try_emplace(table.text("spectrum_id"), truth.scans.size());
        if (is_new) truth.scans.push_back({.main_share = table.number("share")});
        ScanTruth& scan = truth.scans[place->second];
        scan.sequences.push_back(leucine_spelling(table.text("sequence")));
        scan.linked_chains += table.has("kind") && table.text("kind") == "cross-link" ? 1 : 0;
        scan.chimeric |= scan.sequences.back() != scan.sequences.front() &&
                         table.number("share") >= chimeric_ratio * scan.main_share;
    }
    return truth;
}

std::optional<Tally> tally_crosslinks(const std::filesystem::path& file, const RunTruth& truth,
                                      double fdr_threshold) {
    if (!std::filesystem::exists(file)) return std::nullopt;
    Tally tally;
    for (TsvReader table(file); table.next();) {
        if (table.text("decoy") != "0" || table.number("q_value") > fdr_threshold) continue;
        const auto place = truth.by_id.find(table.text("spectrum_id"));
        const auto was_there = [&](std::string_view column) {
            return place != truth.by_id.end() && std::ranges::count(truth.scans[place->second].sequences,
                                                                    leucine_spelling(table.text(column))) > 0;
        };
        tally.add(was_there("sequence_a") && was_there("sequence_b"));
    }
    return tally;
}

}  // namespace

RunScore::RunScore(const std::filesystem::path& folder, double fdr_threshold)
    : quantitation(score_quantitation(folder, fdr_threshold)) {
    const auto accepted = [&](const TsvReader& table, std::string_view column) {
        return table.text("decoy") == "0" && table.number(column) <= fdr_threshold;
    };
    RunTruth truth = read_truth(folder / "truth.tsv");
    crosslinks = tally_crosslinks(folder / "crosslinks.tsv", truth, fdr_threshold);
    std::unordered_set<std::string> right_sequences;
    std::unordered_set<std::string> right_proteins;
    for (TsvReader table(folder / "psms.tsv"); table.next();) {
        const std::string sequence = leucine_spelling(table.text("sequence"));
        const auto place = truth.by_id.find(table.text("spectrum_id"));
        const bool right = place != truth.by_id.end() &&
                           std::ranges::count(truth.scans[place->second].sequences, sequence) > 0;
        if (accepted(table, "q_value")) psms.add(right);
        if (accepted(table, "live_q_value")) live_psms.add(right);
        if (!right || table.text("decoy") != "0") continue;
        right_sequences.insert(sequence);
        for (const std::string_view protein : items_of(table.text("proteins")))
            right_proteins.emplace(protein);
        if (accepted(table, "q_value")) truth.scans[place->second].identified.push_back(sequence);
    }
    for (TsvReader table(folder / "peptides.tsv"); table.next();) {
        if (!accepted(table, "q_value")) continue;
        const std::string sequence = leucine_spelling(table.text("sequence"));
        peptides.add(right_sequences.contains(sequence));
        if (right_sequences.contains(sequence)) true_peptides.insert(sequence);
    }
    for (TsvReader table(folder / "proteins.tsv"); table.next();) {
        const auto has_a_right_match = [&](std::string_view protein) {
            return right_proteins.contains(std::string(protein));
        };
        if (accepted(table, "q_value"))
            proteins.add(std::ranges::any_of(items_of(table.text("proteins")), has_a_right_match));
    }
    std::unordered_set<std::string> known;
    scans_with_peptides = truth.scans.size();
    for (const ScanTruth& scan : truth.scans) {
        redundant_scans += known.contains(scan.sequences.front()) ? 1 : 0;
        chimeric_scans += scan.chimeric ? 1 : 0;
        isolated_precursors += scan.sequences.size() - scan.linked_chains / 2;
        known.insert(scan.identified.begin(), scan.identified.end());
    }
}

}  // namespace ionpilot
