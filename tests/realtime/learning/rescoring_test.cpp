#include "learning/rescoring.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "learning/discriminant_fit.h"
#include "realtime/learning/simulated_matches.h"

namespace ionpilot {
namespace {

/// Right matches lie 2 standard deviations higher in significance and 1.5 in cosine. There are as many of
/// them as wrong targets, so by Bayes' rule the log-odds are 2 significance + 1.5 cosine - 3.125.
LabelledFeatures drawn_features(Random& random, int decoys_per_target) {
    const std::uint64_t kind = random.below(2 + decoys_per_target);
    LabelledFeatures match{.decoy = kind >= 2};
    for (float& value : match.features.values) value = static_cast<float>(test::standard_normal(random));
    if (kind == 0) {
        match.features[Feature::significance] += 2;
        match.features[Feature::cosine] += 1.5F;
    }
    return match;
}

TEST(DiscriminantFit, ApproachesTheTrueLogOddsForAnyNumberOfDecoys) {
    for (const int decoys_per_target : {1, 4}) {
        Random random(3);
        std::vector<LabelledFeatures> matches(40'000);
        for (LabelledFeatures& match : matches) match = drawn_features(random, decoys_per_target);
        const Discriminant fitted = fit_discriminant(matches, decoys_per_target);
        // The prior still holds the weights back a little.
        EXPECT_NEAR(fitted.weights[Feature::significance], 2, 0.25);
        EXPECT_NEAR(fitted.weights[Feature::cosine], 1.5, 0.2);
        EXPECT_NEAR(fitted.weights[Feature::retention_error], 0, 0.2);
        Features halfway;
        halfway[Feature::significance] = 1;
        halfway[Feature::cosine] = 0.75F;
        EXPECT_NEAR(fitted.score(halfway), 0, 0.25);
    }
}

TEST(DiscriminantFit, StaysNearTheInitialOneWithFewMatchesOrNoDecoys) {
    Random random(4);
    std::vector<LabelledFeatures> matches;
    for (int count = 0; count <= 20; ++count) {
        const Discriminant fitted = fit_discriminant(matches, 1);
        for (std::size_t i = 0; i < feature_count; ++i)
            ASSERT_NEAR(fitted.weights.values[i], Discriminant::initial().weights.values[i], 0.2) << count;
        matches.push_back({drawn_features(random, 1).features, false});
    }
}

RC_GTEST_PROP(Folds, KeepAPeptideWithItsDecoysAndItsOtherForms, (std::uint64_t seed)) {
    Random random(seed);
    const Alphabet& alphabet = test::small_index().alphabet();
    const std::string sequence = test::random_sequence(random);
    const Peptide target = alphabet.parse("MI" + sequence);
    const std::size_t fold = fold_of(target, alphabet);
    RC_ASSERT(fold_of(alphabet.parse("M[Oxidation]L" + sequence), alphabet) == fold);
    RC_ASSERT(fold_of(DecoyOrders(DecoyKind::shuffled, 2).apply(2, target), alphabet) == fold);
}

class RescoringTest : public testing::Test {
protected:
    RescoringTest() {
        for (PlacedMatch& placed : matches) {
            const auto [features, decoy] = drawn_features(random, 1);
            placed.match =
                test::match_of(test::random_sequence(random), std::exp(-2 * features[Feature::significance]));
            placed.match.features = features;
            placed.match.decoy_number = decoy ? 1 : 0;
            placed.match.score = 99;
            placed.time_s = random.uniform(1, 3600);
        }
    }

    static std::vector<PlacedMatch> rescored(std::vector<PlacedMatch> copy, bool replace_scores = true) {
        std::vector<PlacedMatch*> pointers(copy.size());
        std::ranges::transform(copy, pointers.begin(), [](PlacedMatch& placed) { return &placed; });
        rescore(pointers, test::small_index(), replace_scores);
        return copy;
    }

    Random random{5};
    std::vector<PlacedMatch> matches{6000};
};

TEST_F(RescoringTest, ScoresAMatchWithoutRegardToAnyOtherInItsFold) {
    const auto fold = [](const PlacedMatch& placed) {
        return fold_of(placed.match.peptide, test::small_index().alphabet());
    };
    const std::vector<PlacedMatch> before = rescored(matches);
    for (PlacedMatch& placed : matches) {
        if (fold(placed) != 2) continue;
        placed.match.decoy_number ^= 1;
        placed.match.e_value = 1 / placed.match.e_value;
    }
    const std::vector<PlacedMatch> after = rescored(matches);
    for (std::size_t i = 0; i < matches.size(); ++i)
        ASSERT_EQ(after[i].match.score == before[i].match.score, fold(matches[i]) == 2) << i;
}

TEST_F(RescoringTest, PutsMoreTargetsAboveTheDecoysThanTheInitialScore) {
    const auto above_fortieth_decoy = [](std::vector<PlacedMatch> ranked) {
        std::ranges::sort(ranked, {}, [](const PlacedMatch& placed) { return -placed.match.score; });
        int decoys = 0;
        return std::ranges::find_if(
                   ranked,
                   [&](const PlacedMatch& placed) { return placed.match.decoy() && ++decoys == 40; }) -
               ranked.begin();
    };
    std::vector<PlacedMatch> initial = rescored(matches, false);
    for (PlacedMatch& placed : initial)
        placed.match.score = Discriminant::initial().score(placed.match.features);
    EXPECT_GT(above_fortieth_decoy(rescored(matches)), above_fortieth_decoy(initial) + 80);
}

TEST_F(RescoringTest, LeavesOtherKindsOfScoreAsTheyAre) {
    for (const PlacedMatch& placed : rescored(matches, false)) ASSERT_EQ(placed.match.score, 99);
}

}  // namespace
}  // namespace ionpilot
