#include "confidence/q_values.h"

#include <algorithm>
#include <limits>
#include <vector>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "confidence/live_fdr.h"

namespace ionpilot {
namespace {

using testing::ElementsAre;

/// The definition, word for word: the lowest FDR of any threshold that accepts the score.
double q_by_definition(const std::vector<Winner>& winners, float score, const FdrFormula& formula) {
    double lowest = 1;
    for (const Winner& threshold : winners) {
        if (threshold.score > score) continue;
        double targets = 0;
        double decoys = formula.estimator == FdrEstimator::plus_one ? 1 : 0;
        for (const Winner& winner : winners)
            if (winner.score >= threshold.score) ++(winner.decoy ? decoys : targets);
        if (targets > 0) lowest = std::min(lowest, decoys / (formula.decoys_per_target * targets));
    }
    return lowest;
}

/// Scores lie a quarter apart, so they often tie and otherwise fall in different live bins.
std::vector<Winner> any_winners() {
    std::vector<Winner> winners(*rc::gen::inRange<std::size_t>(0, 60));
    for (Winner& winner : winners)
        winner = {static_cast<float>(*rc::gen::inRange(-20, 40)) / 4, *rc::gen::element(false, false, true)};
    return winners;
}

FdrFormula any_formula() {
    return {*rc::gen::element(FdrEstimator::plain, FdrEstimator::plus_one), *rc::gen::element(1, 2, 3, 4)};
}

TEST(FdrFormula, DividesDecoysByTargetsAndByDecoysPerTarget) {
    EXPECT_DOUBLE_EQ((FdrFormula{FdrEstimator::plain, 3}.rate(300, 45)), 0.05);
    EXPECT_DOUBLE_EQ((FdrFormula{FdrEstimator::plus_one, 3}.rate(300, 44)), 0.05);
}

TEST(FdrFormula, AddsTheExpectedDecoysUpToOne) {
    EXPECT_DOUBLE_EQ(FdrFormula{}.rate(100, 2, 0.5), 0.025);
    EXPECT_DOUBLE_EQ(FdrFormula{}.rate(100, 2, 7), 0.03);
    EXPECT_DOUBLE_EQ(FdrFormula{FdrEstimator::plus_one}.rate(100, 2, 0.5), 0.03);
}

TEST(FdrFormula, NeverExceedsOne) {
    EXPECT_EQ(FdrFormula{}.rate(0, 0), 1);
    EXPECT_EQ(FdrFormula{}.rate(2, 5), 1);
}

TEST(QValues, TakeTheLowestRateOfAnyThresholdThatAccepts) {
    const std::vector<Winner> winners{{9, false}, {8, true}, {7, false}, {6, false}, {5, false}, {4, true}};
    EXPECT_THAT(q_values(winners, {}), ElementsAre(0, 0.25, 0.25, 0.25, 0.25, 0.5));
}

TEST(QValues, DoNotLetATargetPassADecoyOfEqualScore) {
    EXPECT_THAT(q_values(std::vector<Winner>{{9, false}, {5, false}, {5, true}}, {}),
                ElementsAre(0, 0.5, 0.5));
}

RC_GTEST_PROP(QValues, AgreeWithTheDefinition, ()) {
    const std::vector<Winner> winners = any_winners();
    const FdrFormula formula = any_formula();
    const std::vector<double> q = q_values(winners, formula);
    for (std::size_t i = 0; i < winners.size(); ++i)
        RC_ASSERT(q[i] == q_by_definition(winners, winners[i].score, formula));
}

RC_GTEST_PROP(LiveFdr, GivesTheQValueAmongTheWinnersSoFar, ()) {
    const FdrFormula formula = any_formula();
    LiveFdr live(formula);
    std::vector<Winner> so_far;
    for (const Winner& winner : any_winners()) {
        so_far.push_back(winner);
        live.add(winner);
        RC_ASSERT(live.q_value(winner.score, 0) == q_by_definition(so_far, winner.score, formula));
    }
}

TEST(LiveFdr, HasABinForEveryFiniteScore) {
    EXPECT_EQ(LiveFdr::bin_of(std::numeric_limits<float>::lowest()), 0);
    EXPECT_EQ(LiveFdr::bin_of(std::numeric_limits<float>::max()), LiveFdr::bin_count - 1);
    for (int tenths = -1000; tenths < 1000; ++tenths)
        ASSERT_LE(LiveFdr::bin_of(static_cast<float>(tenths) / 10),
                  LiveFdr::bin_of(static_cast<float>(tenths + 1) / 10));
}

}  // namespace
}  // namespace ionpilot
