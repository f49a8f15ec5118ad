#include "confidence/live_confidence.h"

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "base/random.h"

namespace ionpilot {
namespace {

constexpr std::array<ProteinId, 8> eight_proteins{0, 1, 2, 3, 4, 5, 6, 7};

std::span<const ProteinId> proteins_from(std::size_t first, std::size_t count = 1) {
    return std::span(eight_proteins).subspan(first, count);
}

TEST(LiveConfidence, TrustsAnEarlyTargetOnlyAsFarAsItsPValueWarrants) {
    const auto first_q = [](double chance) {
        return LiveConfidence({}, 8, 64).add({1, proteins_from(0), 5, 0}, chance);
    };
    EXPECT_FLOAT_EQ(first_q(0.25).psm, 0.25);
    EXPECT_FLOAT_EQ(first_q(0.25).peptide, 0.25);
    EXPECT_FLOAT_EQ(first_q(0.25).protein, 0.25);
    EXPECT_LT(first_q(1e-6).psm, 1e-5);
}

TEST(LiveConfidence, RarelyAcceptsAnythingInARunWhereEveryMatchIsWrong) {
    constexpr int runs = 400;
    int fooled = 0;
    for (int run = 0; run < runs; ++run) {
        Random random(run);
        LiveConfidence live({}, 8, 256);
        bool accepted = false;
        for (std::uint64_t spectrum = 0; spectrum < 50; ++spectrum) {
            const double chance = random.uniform();
            const auto twin = static_cast<std::uint8_t>(random.below(2));
            const Evidence match{spectrum, proteins_from(0), static_cast<float>(-10 * chance), twin};
            accepted |= live.add(match, chance).psm <= 0.01 && twin == 0;
        }
        fooled += accepted ? 1 : 0;
    }
    // By decoys alone, at least the half of the runs that begin with a target would be.
    EXPECT_LT(fooled, runs / 12);
}

RC_GTEST_PROP(LiveConfidence, AgreesWithAnAssessmentOfTheMatchesSoFar, (std::uint64_t seed)) {
    Random random(seed);
    LiveConfidence live({}, 8, 256);
    std::vector<Evidence> so_far;
    for (int i = 0; i < 40; ++i) {
        const std::uint64_t peptide = random.below(24);
        // No two scores are equal or share a bin.
        const auto score = static_cast<float>(i * 17 % 40) / 4;
        so_far.push_back(
            {peptide, proteins_from(peptide % 8), score, static_cast<std::uint8_t>(peptide % 5 == 0)});
        const LiveQValues q = live.add(so_far.back(), 0);
        const Assessment full = assess(so_far, {.threshold = 1}, 1);
        const auto group = std::ranges::find_if(full.proteins, [&](const AssessedGroup& entry) {
            return entry.group.proteins.front() == peptide % 8 &&
                   entry.decoy_number == so_far.back().decoy_number;
        });
        RC_ASSERT(q.psm == full.psm_q_values.back());
        RC_ASSERT(q.peptide == full.peptides[full.psm_peptides.back()].q_value);
        RC_ASSERT(q.protein == (group == full.proteins.end() ? 1 : group->q_value));
    }
}

TEST(LiveConfidence, CreditsASharedPeptideToTheProteinThatIsAlreadyThere) {
    LiveConfidence live({FdrEstimator::plus_one}, 8, 64);
    live.add({1, proteins_from(1), 9, 0}, 0);
    live.add({2, proteins_from(5), 9, 0}, 0);
    EXPECT_EQ(live.add({3, proteins_from(0, 3), 9, 0}, 0).protein, 1.0 / 2);
    EXPECT_EQ(live.add({4, proteins_from(2, 2), 9, 0}, 0).protein, 1.0 / 3);
}

TEST(LiveConfidence, StillRemembersItsBestPeptidesWhenItsSlotsRunOut) {
    LiveConfidence live({FdrEstimator::plus_one}, 8, 16);
    live.add({0, proteins_from(0), 9, 0}, 0);
    for (std::uint64_t peptide = 1; peptide < 100; ++peptide) live.add({peptide, proteins_from(0), 1, 0}, 0);
    EXPECT_EQ(live.add({0, proteins_from(0), 8, 0}, 0).peptide, 1.0 / 100);
}

}  // namespace
}  // namespace ionpilot
