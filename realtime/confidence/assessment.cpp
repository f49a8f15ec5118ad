#include "confidence/assessment.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace ionpilot {
namespace {

class Assessor {
public:
    Assessor(std::span<const Evidence> psms, const FdrSettings& fdr, int decoys_per_target)
        : psms_(psms), formula_{fdr.estimator, decoys_per_target}, threshold_(fdr.threshold) {}

    Assessment run() && {
        rate_psms();
        collect_peptides();
        rate_peptides();
        for (int twin = 0; twin <= formula_.decoys_per_target; ++twin)
            infer_groups(static_cast<std::uint8_t>(twin));
        pick_groups();
        rate_groups();
        return std::move(result_);
    }

private:
    [[nodiscard]] static Winner as_winner(const auto& scored) {
        return {scored.score, scored.decoy_number != 0};
    }

    /// Returns the q-values, and counts the targets within the threshold.
    [[nodiscard]] std::vector<double> compete(const std::vector<Winner>& winners,
                                              std::uint64_t& accepted) const {
        std::vector<double> q = q_values(winners, formula_);
        for (std::size_t i = 0; i < q.size(); ++i)
            accepted += !winners[i].decoy && q[i] <= threshold_ ? 1 : 0;
        return q;
    }

    void rate_psms() {
        result_.psm_q_values.resize(psms_.size());
        for (const bool further : {false, true}) {
            std::vector<Winner> winners;
            for (const Evidence& psm : psms_) {
                if (psm.further == further) winners.push_back(as_winner(psm));
            }
            const std::vector<double> q = compete(winners, result_.accepted.psms);
            for (std::size_t i = 0, next = 0; i < psms_.size(); ++i) {
                if (psms_[i].further == further) result_.psm_q_values[i] = q[next++];
            }
        }
    }

    void collect_peptides() {
        std::vector<std::uint32_t> best_first(psms_.size());
        std::iota(best_first.begin(), best_first.end(), 0);
        std::ranges::stable_sort(best_first, std::greater{},
                                 [&](std::uint32_t psm) { return psms_[psm].score; });
        std::unordered_map<std::uint64_t, std::uint32_t> positions;
        result_.psm_peptides.resize(psms_.size());
        for (const std::uint32_t psm : best_first) {
            const auto [entry, is_new] =
                positions.try_emplace(psms_[psm].sequence_key, result_.peptides.size());
            if (is_new) result_.peptides.push_back({.best_psm = psm});
            ++result_.peptides[entry->second].psm_count;
            result_.psm_peptides[psm] = entry->second;
        }
    }

    [[nodiscard]] const Evidence& best_psm(std::size_t peptide) const {
        return psms_[result_.peptides[peptide].best_psm];
    }

    void rate_peptides() {
        std::vector<Winner> winners(result_.peptides.size());
        for (std::size_t i = 0; i < winners.size(); ++i) winners[i] = as_winner(best_psm(i));
        const std::vector<double> q = compete(winners, result_.accepted.peptides);
        for (std::size_t i = 0; i < q.size(); ++i) result_.peptides[i].q_value = q[i];
    }

    /// The targets and each set of decoy twins are separate proteomes, treated alike.
    void infer_groups(std::uint8_t decoy_number) {
        std::vector<std::uint32_t> members;
        std::vector<std::span<const ProteinId>> proteins;
        for (std::uint32_t peptide = 0; peptide < result_.peptides.size(); ++peptide) {
            if (result_.peptides[peptide].q_value > threshold_) break;
            if (best_psm(peptide).decoy_number != decoy_number) continue;
            members.push_back(peptide);
            proteins.push_back(best_psm(peptide).proteins);
        }
        for (ProteinGroup& group : infer_proteins(proteins)) {
            for (auto* list : {&group.unique_peptides, &group.razor_peptides, &group.ceded_peptides})
                for (std::uint32_t& peptide : *list) peptide = members[peptide];
            // A shared peptide would lend a true protein's score to a false one, which no decoy imitates.
            const float score = best_psm(group.unique_peptides.front()).score;
            result_.proteins.push_back({std::move(group), decoy_number, score});
        }
    }

    /// Drops each group that has a protein whose twin is in a better group. A decoy wins a tie.
    void pick_groups() {
        std::vector<AssessedGroup> groups = std::exchange(result_.proteins, {});
        std::ranges::stable_sort(groups, std::greater{}, [](const AssessedGroup& group) {
            return std::tuple(group.score, group.decoy_number);
        });
        std::unordered_set<ProteinId> taken;
        for (AssessedGroup& candidate : groups) {
            const std::vector<ProteinId>& proteins = candidate.group.proteins;
            if (std::ranges::any_of(proteins, [&](ProteinId protein) { return taken.contains(protein); }))
                continue;
            taken.insert(proteins.begin(), proteins.end());
            result_.proteins.push_back(std::move(candidate));
        }
    }

    void rate_groups() {
        std::vector<Winner> winners(result_.proteins.size());
        std::ranges::transform(result_.proteins, winners.begin(), as_winner<AssessedGroup>);
        const std::vector<double> q = compete(winners, result_.accepted.proteins);
        for (std::size_t i = 0; i < q.size(); ++i) result_.proteins[i].q_value = q[i];
    }

    std::span<const Evidence> psms_;
    FdrFormula formula_;
    double threshold_;
    Assessment result_;
};

}  // namespace

Assessment assess(std::span<const Evidence> psms, const FdrSettings& fdr, int decoys_per_target) {
    return Assessor(psms, fdr, decoys_per_target).run();
}

}  // namespace ionpilot
