#include "confidence/assessment.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "base/random.h"
#include "confidence/live_confidence.h"

namespace ionpilot {
namespace {

using testing::ElementsAre;

constexpr FdrSettings accept_everything{.threshold = 1};
constexpr std::array<ProteinId, 3> ids{0, 1, 2};

std::span<const ProteinId> in_protein(std::size_t protein) {
    return std::span(ids).subspan(protein, 1);
}

TEST(Assessment, IsEmptyWithoutEvidence) {
    const Assessment result = assess({}, {}, 1);
    EXPECT_EQ(result.accepted, IdentificationCounts{});
    EXPECT_TRUE(result.proteins.empty());
}

TEST(Assessment, GivesFurtherMatchesAnErrorRateOfTheirOwn) {
    const std::vector<Evidence> psms{{1, in_protein(0), 9, 0},
                                     {2, in_protein(1), 8, 1, true},
                                     {3, in_protein(1), 7, 0, true},
                                     {4, in_protein(2), 6, 0, true},
                                     {5, in_protein(2), 5, 0}};
    EXPECT_THAT(assess(psms, accept_everything, 1).psm_q_values, ElementsAre(0, 0.5, 0.5, 0.5, 0));
}

TEST(Assessment, CountsAPeptideOnceHoweverOftenItIsMatched) {
    const std::vector<Evidence> psms{{1, in_protein(0), 7, 0},
                                     {1, in_protein(0), 9, 0},
                                     {1, in_protein(0), 8, 0},
                                     {2, in_protein(1), 6, 1},
                                     {3, in_protein(2), 5, 0}};
    const Assessment result = assess(psms, {.threshold = 0.3}, 1);
    EXPECT_THAT(result.psm_q_values, ElementsAre(0, 0, 0, 0.25, 0.25));
    EXPECT_THAT(result.psm_peptides, ElementsAre(0, 0, 0, 1, 2));
    ASSERT_EQ(result.peptides.size(), 3);
    EXPECT_EQ(result.peptides[0].best_psm, 1);
    EXPECT_EQ(result.peptides[0].psm_count, 3);
    EXPECT_EQ(result.peptides[2].q_value, 0.5);
    EXPECT_EQ(result.accepted, (IdentificationCounts{.psms = 4, .peptides = 1, .proteins = 1}));
}

TEST(Assessment, KeepsOnlyTheBestOfAProteinAndItsTwins) {
    const std::vector<Evidence> psms{{1, in_protein(0), 9, 0}, {2, in_protein(0), 8, 1},
                                     {3, in_protein(1), 7, 2}, {4, in_protein(1), 6, 1},
                                     {5, in_protein(1), 5, 0}, {6, in_protein(2), 4, 0},
                                     {7, in_protein(2), 4, 1}};
    std::vector<std::pair<ProteinId, int>> picked;
    for (const AssessedGroup& entry : assess(psms, accept_everything, 2).proteins)
        picked.emplace_back(entry.group.proteins.front(), entry.decoy_number);
    EXPECT_THAT(picked, ElementsAre(std::pair(0, 0), std::pair(1, 2), std::pair(2, 1)));
}

TEST(Assessment, ScoresAGroupByItsUniquePeptidesAlone) {
    const std::vector<Evidence> psms{
        {1, std::span(ids).first(2), 50, 0}, {2, in_protein(0), 9, 0}, {3, in_protein(1), 3, 0}};
    const Assessment result = assess(psms, accept_everything, 1);
    ASSERT_EQ(result.proteins.size(), 2);
    EXPECT_EQ(result.proteins[0].score, 9);
    EXPECT_EQ(result.proteins[1].score, 3);
}

/// A search whose truth is known. Proteins come in pairs that share a quarter of their peptides. Half of the
/// spectra come from a tenth of the proteins, the abundant ones most often, and the rest from no peptide.
/// Every spectrum also has a wrong candidate, drawn evenly from targets and decoys, that wins if it scores
/// higher.
class KnownTruth {
public:
    static constexpr ProteinId protein_count = 6000;
    static constexpr std::uint64_t peptides_per_protein = 40;

    KnownTruth(std::uint64_t seed, int decoys_per_target) : random_(seed), proteins_(protein_count) {
        std::iota(proteins_.begin(), proteins_.end(), 0);
        for (int spectrum = 0; spectrum < 6000; ++spectrum) {
            const auto twin = static_cast<std::uint8_t>(random_.below(decoys_per_target + 1));
            const Evidence wrong = any_peptide(static_cast<ProteinId>(random_.below(protein_count)), twin, 0);
            const double rank = std::pow(random_.uniform(), 2) * protein_count / 10;
            const Evidence right = any_peptide(10 * static_cast<ProteinId>(rank), 0, 5);
            correct.push_back(spectrum % 2 == 0 && right.score > wrong.score);
            psms.push_back(correct.back() ? right : wrong);
        }
    }

    [[nodiscard]] static bool present(ProteinId protein) { return protein % 10 == 0; }

    std::vector<Evidence> psms;
    std::vector<bool> correct;

private:
    Evidence any_peptide(ProteinId protein, std::uint8_t twin, double mean_score) {
        const std::uint64_t peptide = random_.below(peptides_per_protein);
        const bool shared = peptide < peptides_per_protein / 4;
        const ProteinId first = shared ? protein - protein % 2 : protein;
        const double gumbel = -std::log(-std::log(random_.uniform(1e-12, 1)));
        return {(first * peptides_per_protein + peptide) * 8 + twin,
                std::span(proteins_).subspan(first, shared ? 2 : 1), static_cast<float>(mean_score + gumbel),
                twin};
    }

    Random random_;
    std::vector<ProteinId> proteins_;
};

struct FalseShare {
    double accepted = 0;
    double wrong = 0;

    void add(bool is_accepted, bool is_right) {
        accepted += is_accepted ? 1 : 0;
        wrong += is_accepted && !is_right ? 1 : 0;
    }
    [[nodiscard]] double value() const { return wrong / accepted; }
};

class StatedFdr : public testing::TestWithParam<int> {};

TEST_P(StatedFdr, IsTheTrueFalseProportionAtEveryLevel) {
    constexpr double stated = 0.05;
    const int decoys_per_target = GetParam();
    FalseShare live_psms, psms, peptides, proteins;
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
        const KnownTruth truth(seed, decoys_per_target);
        const Assessment result = assess(truth.psms, {.threshold = stated}, decoys_per_target);
        LiveConfidence live({FdrEstimator::plain, decoys_per_target}, KnownTruth::protein_count, 1 << 14);
        std::vector<bool> peptide_is_right(result.peptides.size());
        for (std::size_t i = 0; i < truth.psms.size(); ++i) {
            const bool decoy = truth.psms[i].decoy_number != 0;
            const double chance = -std::expm1(-std::exp(-truth.psms[i].score));
            live_psms.add(live.add(truth.psms[i], chance).psm <= stated && !decoy, truth.correct[i]);
            psms.add(result.psm_q_values[i] <= stated && !decoy, truth.correct[i]);
            if (truth.correct[i]) peptide_is_right[result.psm_peptides[i]] = true;
        }
        for (std::size_t i = 0; i < result.peptides.size(); ++i) {
            const AssessedPeptide& peptide = result.peptides[i];
            peptides.add(peptide.q_value <= stated && truth.psms[peptide.best_psm].decoy_number == 0,
                         peptide_is_right[i]);
        }
        for (const AssessedGroup& entry : result.proteins)
            proteins.add(entry.q_value <= stated && entry.decoy_number == 0,
                         std::ranges::any_of(entry.group.proteins, KnownTruth::present));
    }
    // Three standard errors of the false count and the decoy count together.
    for (const auto& [level, share] :
         {std::pair{"live", live_psms}, {"psms", psms}, {"peptides", peptides}, {"proteins", proteins}}) {
        EXPECT_GT(share.accepted, 5000) << level;
        EXPECT_NEAR(share.value(), stated, 3 * std::sqrt(2 * stated / share.accepted)) << level;
    }
}

INSTANTIATE_TEST_SUITE_P(DecoysPerTarget, StatedFdr, testing::Values(1, 3));

}  // namespace
}  // namespace ionpilot
