#include "learning/learner.h"

#include <cmath>
#include <memory>
#include <vector>

#include <gtest/gtest.h>

#include "realtime/learning/simulated_matches.h"
#include "support/allocation_counter.h"

namespace ionpilot {
namespace {

class LearnerTest : public testing::Test {
protected:
    void start(const SearchSettings& settings) {
        learner = std::make_unique<Learner>(test::small_index(), settings);
    }

    /// Precursor errors scatter by 1 ppm.
    Match measured(double precursor_ppm, float fragment_ppm = 0) {
        Match match = test::match_of(test::random_sequence(random), 1e-6);
        match.precursor_error_ppm = static_cast<float>(precursor_ppm + test::standard_normal(random));
        match.fragment_error_ppm = fragment_ppm;
        match.features[Feature::fragment_error] = 0.1F;
        return match;
    }

    void observe(int count, double precursor_ppm, float fragment_ppm = 0) {
        for (int i = 0; i < count; ++i) learner->observe(measured(precursor_ppm, fragment_ppm), 0);
    }

    Random random{1};
    std::unique_ptr<Learner> learner = std::make_unique<Learner>(test::small_index(), SearchSettings{});
};

TEST_F(LearnerTest, KeepsTheDefaultCalibrationUntilItHasAHandfulOfMatches) {
    observe(MassErrors::least_matches - 1, 5);
    EXPECT_EQ(learner->refit().precursor, MassCalibration{});
    observe(1, 5);
    EXPECT_NEAR(learner->refit().precursor.offset_ppm, 4, 1);
}

TEST_F(LearnerTest, FindsTheOffsetAndSpreadDespiteOutliers) {
    for (int i = 0; i < 12; ++i) {
        observe(10, 4, -3);
        observe(1, -9, 15);
    }
    const RunModel& model = learner->refit();
    EXPECT_NEAR(model.precursor.offset_ppm, 4, 0.4);
    // One and a half times a normal's median distance of 0.674, over a tolerance of 10.
    EXPECT_NEAR(model.precursor.spread, 0.101, 0.03);
    EXPECT_NEAR(model.high_resolution_fragments.offset_ppm, -3, 0.05);
    EXPECT_NEAR(model.high_resolution_fragments.spread, 0.13, 0.005);
}

TEST_F(LearnerTest, FollowsADrift) {
    observe(1000, -3);
    observe(MassErrors::window, 6);
    EXPECT_NEAR(learner->refit().precursor.offset_ppm, 6, 0.4);
}

TEST_F(LearnerTest, CalibratesHighAndLowResolutionFragmentsApart) {
    for (int i = 0; i < 100; ++i) {
        observe(1, 0, 2);
        Match trapped = measured(0, 150);
        trapped.low_resolution = true;
        learner->observe(trapped, 0);
    }
    EXPECT_NEAR(learner->refit().high_resolution_fragments.offset_ppm, 2, 0.05);
    EXPECT_NEAR(learner->refit().low_resolution_fragments.offset_ppm, 150, 2);
}

TEST_F(LearnerTest, LeavesPrecursorsAloneUnderAWideTolerance) {
    start({.precursor_tolerance = Tolerance::dalton(3)});
    observe(100, 700, 2);
    EXPECT_EQ(learner->refit().precursor, MassCalibration{});
    EXPECT_NEAR(learner->refit().high_resolution_fragments.offset_ppm, 2, 0.05);
}

TEST_F(LearnerTest, LearnsNoCalibrationFromMatchesThatAreAllChance) {
    for (int i = 0; i < 5000; ++i) {
        Match match = measured(7);
        match.e_value = -std::log(1 - random.uniform());
        learner->observe(match, 0);
    }
    EXPECT_EQ(learner->refit().precursor, MassCalibration{});
}

TEST_F(LearnerTest, StartsEachFileFromTheDefaultCalibration) {
    observe(100, 5, 5);
    ASSERT_NE(learner->refit().precursor, MassCalibration{});
    learner->begin_file();
    EXPECT_EQ(learner->refit().precursor, MassCalibration{});
    EXPECT_EQ(learner->refit().high_resolution_fragments, MassCalibration{});
}

TEST_F(LearnerTest, AllocatesNothingEvenPastItsBounds) {
    std::vector<Match> matches(2 * Learner::discriminant_window);
    for (Match& match : matches) match = measured(3);
    float offset_ppm = 0;
    const std::size_t allocations = test::count_allocations([&] {
        RunTime time_s = 0;
        for (const Match& match : matches) learner->observe(match, ++time_s);
        offset_ppm = learner->refit().precursor.offset_ppm;
    });
    EXPECT_EQ(allocations, 0);
    EXPECT_NEAR(offset_ppm, 3, 0.4);
}

}  // namespace
}  // namespace ionpilot
