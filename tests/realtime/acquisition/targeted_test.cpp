#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "acquisition/controller.h"
#include "acquisition/targeted/alignment.h"
#include "acquisition/targeted/consensus.h"
#include "acquisition/targeted/precursor_lookup.h"
#include "chemistry/mass.h"
#include "support/allocation_counter.h"
#include "synthetic_survey.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

AcquisitionSettings targeting(std::vector<ListedPrecursor> targets, TargetMode mode = TargetMode::triggered) {
    return {.strategies = {"targeted"}, .targeted = {.list = {.entries = std::move(targets)}, .mode = mode}};
}

/// The m/z of each request after one survey scan, rounded down.
std::vector<int> taken_after(Controller& controller, const std::vector<Species>& sample, RunTime time_s) {
    std::vector<int> taken;
    for (const Decision& decision : controller.on_scan(SyntheticSurvey(sample).at(time_s)).decisions)
        taken.push_back(static_cast<int>(decision.motive.mono_mz));
    return taken;
}

/// Twenty targets, listed 5 s apart from 200 s, elute 120 s later and 18 ppm higher. It is then 440 s.
std::unique_ptr<Controller> after_drifted_landmarks(AcquisitionSettings settings) {
    const std::vector<Species> landmarks = ladder(20);
    const auto listed_s = [](std::size_t i) { return 200 + 5 * static_cast<double>(i); };
    for (std::size_t i = 0; i < landmarks.size(); ++i)
        settings.targeted.list.entries.push_back(
            {landmarks[i].mono_mz, 2, listed_s(i) - 30, listed_s(i) + 30});
    auto controller = std::make_unique<Controller>(settings, SurveySettings{}, Capabilities{});
    for (int time_s = 300; time_s < 440; ++time_s) {
        std::vector<Species> eluting;
        for (std::size_t i = 0; i < landmarks.size(); ++i) {
            const double widths = (time_s - 120 - listed_s(i)) / 4;
            if (std::abs(widths) > 3) continue;
            eluting.push_back({landmarks[i].mono_mz * (1 + 18e-6), 2,
                               static_cast<float>(1e7 * std::exp(-widths * widths / 2))});
        }
        taken_after(*controller, eluting, time_s);
    }
    return controller;
}

TEST(Targeted, TakesTargetsByPriorityAndThenTopNWithoutRepeatingThem) {
    AcquisitionSettings settings = targeting({{500.3}, {{.mz = 600.3, .priority = 2, .energy = 25}}});
    settings.strategies = {"dda", "targeted"};
    Controller controller(settings, {}, {});
    const SyntheticSurvey survey({{500.3, 2, 1e6}, {600.3, 3, 1e5}, {700.3, 2, 1e7}});
    const auto decisions = controller.on_scan(survey.at(1)).decisions;
    ASSERT_EQ(decisions.size(), 3);
    EXPECT_EQ(decisions[0].motive.reason, "target");
    EXPECT_EQ(decisions[0].request.charge, 3);
    EXPECT_EQ(decisions[0].request.fragmentation.energies[0], 25);
    EXPECT_NEAR(decisions[1].request.isolation.low, 499.6, 1e-3);
    EXPECT_EQ(decisions[2].motive.reason, "top-n");
}

TEST(Targeted, PassesOverAnIonAtAnotherChargeMzOrTime) {
    Controller controller(targeting({{500.3, 3}, {600.32, 2}, {700.3, 2, 1000, 1060}, {800.3, 2, 100, 160}}),
                          {}, {});
    EXPECT_THAT(taken_after(controller, {{500.3}, {600.3}, {700.3}, {800.3}}, 10), ElementsAre(800));
}

TEST(Targeted, RepeatsATargetOnceItHasTripledOrRested) {
    Controller controller(targeting({{500.3}}), {}, {});
    EXPECT_THAT(taken_after(controller, {{500.3, 2, 1e5}}, 0), ElementsAre(500));
    EXPECT_THAT(taken_after(controller, {{500.3, 2, 2e5}}, 1), IsEmpty());
    EXPECT_THAT(taken_after(controller, {{500.3, 2, 4e5}}, 2), ElementsAre(500));
    EXPECT_THAT(taken_after(controller, {{500.3, 2, 4e5}}, 21), IsEmpty());
    EXPECT_THAT(taken_after(controller, {{500.3, 2, 4e5}}, 22), ElementsAre(500));
}

TEST(Targeted, RepeatsAnImpureTargetOnceItsNeighbourHasGone) {
    Controller controller(targeting({{600.3}}), {}, {});
    const std::vector<Species> crowded{{600.3, 2, 1e6}, {599.9, 3, 5e6}};
    EXPECT_THAT(taken_after(controller, crowded, 0), ElementsAre(600));
    EXPECT_THAT(taken_after(controller, crowded, 1), IsEmpty());
    EXPECT_THAT(taken_after(controller, {{600.3}}, 2), ElementsAre(600));
    EXPECT_THAT(taken_after(controller, {{600.3}}, 3), IsEmpty());
}

TEST(Targeted, MovesAndNarrowsItsWindowsOnceTheDriftIsKnown) {
    const auto controller = after_drifted_landmarks(
        targeting({{900.3, 2, 290, 350}, {950.3, 2, 410, 470}, {980.3, 2, 310, 370}}));
    EXPECT_THAT(taken_after(*controller, {{900.3 * (1 + 18e-6)}, {950.3 * (1 + 18e-6)}, {980.3}}, 440),
                ElementsAre(900));
}

TEST(Targeted, TakesAnUnseenTargetAroundItsCorrectedApexUntilASurveyShowsIt) {
    const auto controller = after_drifted_landmarks(targeting({{900.3, 2, 310, 370}, {950.3, 2, 310, 370}}));
    EXPECT_THAT(taken_after(*controller, {}, 450), IsEmpty());
    const SyntheticSurvey survey(std::vector{Species{950.3 * (1 + 18e-6)}});
    const auto decisions = controller->on_scan(survey.at(455)).decisions;
    ASSERT_EQ(decisions.size(), 2);
    EXPECT_EQ(decisions[0].motive.reason, "target");
    EXPECT_EQ(decisions[1].motive.reason, "target-unseen");
    EXPECT_THAT(taken_after(*controller, {}, 455.5), IsEmpty());
    EXPECT_THAT(taken_after(*controller, {}, 465), ElementsAre(900));
    EXPECT_THAT(taken_after(*controller, {}, 469), IsEmpty());
}

TEST(Targeted, TakesNoUnseenTargetWhileTheDriftIsUnknownNorMoreThanAllowed) {
    AcquisitionSettings settings = targeting({{900.3, 2, 310, 370}, {950.3, 2, 310, 370, 1}});
    Controller unaligned(settings, {}, {});
    EXPECT_THAT(taken_after(unaligned, {}, 340), IsEmpty());
    settings.targeted.unseen_per_cycle = 1;
    EXPECT_THAT(taken_after(*after_drifted_landmarks(settings), {}, 460), ElementsAre(950));
}

TEST(Targeted, LearnsTheDriftFromDiaIdentificationsOfTargetsThatNoSurveyShows) {
    AcquisitionSettings settings = targeting({{900.3, 2, 310, 330}}, TargetMode::prm);
    for (int i = 0; i < 10; ++i)
        settings.targeted.list.entries.push_back({500.0 + i, 2, 190.0 + i, 210.0 + i});
    Controller controller(settings, {}, {});
    for (int i = 0; i < 10; ++i) {
        Match match{.charge = 2, .peptide_mass = neutral_mass(500.0 + i, 2)};
        match.features[Feature::fragment_coelution] = 2;
        (void)controller.on_identification({.time_s = 320.0 + i, .match = match, .accepted = true}, {});
    }
    EXPECT_THAT(taken_after(controller, {}, 400), IsEmpty());
    EXPECT_THAT(taken_after(controller, {}, 440), ElementsAre(900));
}

TEST(TargetAlignment, KeepsUpWithADelayThatGrows) {
    const TargetedSettings settings{.list = {.entries = std::vector<ListedPrecursor>(200)}};
    TargetAlignment alignment(settings);
    for (std::uint32_t place = 0; place < 200; ++place) {
        const RunTime apex_s = place;
        const ListedPrecursor entry{500, 2, 0.75 * apex_s - 30, 0.75 * apex_s + 30};
        alignment.note(place, entry, {.mono_mz = 500, .intensity = 10}, apex_s);
        alignment.note(place, entry, {.mono_mz = 500, .intensity = 1}, apex_s + 1);
        alignment.update(apex_s + 1);
    }
    EXPECT_NEAR(alignment.seconds().shift, 200 * 0.25, 1);
}

TEST(Targeted, SchedulesPrmAtTheCorrectedTimeAndMzWithoutSeeingTheTarget) {
    AcquisitionSettings settings = targeting({{1000, 2, 330, 340}}, TargetMode::prm);
    settings.targeted.max_mass_drift_ppm = 20;
    settings.targeted.list.entries.push_back({900, 2, 440, 460});
    const auto controller = after_drifted_landmarks(settings);
    EXPECT_THAT(taken_after(*controller, {}, 448), IsEmpty());
    const auto decisions = controller->on_scan(SyntheticSurvey({}).at(452)).decisions;
    ASSERT_EQ(decisions.size(), 1);
    EXPECT_EQ(decisions[0].motive.reason, "prm");
    EXPECT_NEAR(decisions[0].request.isolation.centre(), 1000.018, 1e-3);
    EXPECT_THAT(taken_after(*controller, {}, 452.5), IsEmpty());
    EXPECT_THAT(taken_after(*controller, {}, 453), ElementsAre(1000));
    EXPECT_THAT(taken_after(*controller, {}, 462), IsEmpty());
}

TEST(Targeted, SharesTooLittleTimeEquallyAmongTargetsOfOnePriority) {
    AcquisitionSettings settings = targeting({{500}, {600}, {{.mz = 700, .priority = 1}}}, TargetMode::prm);
    settings.targeted.per_cycle = 2;
    Controller controller(settings, {}, {});
    EXPECT_THAT(taken_after(controller, {}, 0), ElementsAre(700, 500));
    EXPECT_THAT(taken_after(controller, {}, 2), ElementsAre(700, 600));
    EXPECT_THAT(taken_after(controller, {}, 4), ElementsAre(700, 500));
}

TEST(ListedExclusion, HoldsTopNBackAtItsChargeAndTimeButNeverATarget) {
    AcquisitionSettings settings = targeting({{800.3}});
    settings.strategies = {"targeted", "dda"};
    settings.exclusion.list.entries = {{500.3}, {600.3, 3}, {700.3, 2, 0, 10}, {800.3}};
    Controller controller(settings, {}, {});
    const std::vector<Species> sample{{500.3}, {600.3}, {700.3}, {800.3}};
    EXPECT_THAT(taken_after(controller, sample, 5), ElementsAre(800, 600));
    EXPECT_THAT(taken_after(controller, sample, 11), ElementsAre(700));
}

TEST(Targeted, AllocatesNothingWithFiftyThousandTargetsAndExclusions) {
    Random random(5);
    const std::vector<Species> sample = random_sample(random, 200);
    std::vector<ListedPrecursor> list;
    list.reserve(50'000);
    while (list.size() < 50'000) list.push_back({random.uniform(400, 1400), 0, 0, 100});
    const SyntheticSurvey survey(sample);
    for (const TargetMode mode : {TargetMode::triggered, TargetMode::prm}) {
        AcquisitionSettings settings = targeting(list, mode);
        settings.strategies = {"targeted", "dda"};
        settings.exclusion.list.entries = list;
        Controller controller(settings, {}, {});
        EXPECT_EQ(count_allocations([&] {
                      for (int time_s = 0; time_s < 3; ++time_s)
                          std::ignore = controller.on_scan(survey.at(time_s));
                  }),
                  0);
        EXPECT_GT(controller.counters().requests, 100);
    }
}

TEST(Consensus, NeedsSixThatAgreeAmongCoincidencesAndForgetsThem) {
    Consensus consensus(10);
    for (const double value : {-150, -80, 0, 40, 170, 98, 99, 100, 101, 102}) consensus.observe(value, 0);
    EXPECT_FALSE(consensus.at(1));
    consensus.observe(100, 0);
    EXPECT_EQ(consensus.at(1).value().value, 100);
    EXPECT_FALSE(consensus.at(301));
}

RC_GTEST_PROP(PrecursorLookup, FindsWhatASearchOfTheWholeListFinds, (std::uint64_t seed)) {
    Random random(seed);
    const auto some_mz = [&] { return 511 + static_cast<double>(random.below(256)) / 128; };
    std::vector<ListedPrecursor> list(random.below(200));
    for (ListedPrecursor& entry : list) {
        const auto start_s = static_cast<double>(random.below(20));
        entry = {some_mz(), static_cast<Charge>(random.below(3)), start_s, start_s + 5};
    }
    const MzRange range = MzRange::around(some_mz(), random.uniform(0, 0.5));
    std::vector<std::uint32_t> expected;
    for (std::uint32_t i = 0; i < list.size(); ++i) {
        if (range.contains(list[i].mz) && list[i].charge != 1 && list[i].start_s <= 12 && list[i].end_s >= 10)
            expected.push_back(i);
    }
    std::vector<std::uint32_t> found;
    PrecursorLookup(list).for_each(range, 2, 10, 12, [&](std::uint32_t place) { found.push_back(place); });
    std::ranges::sort(found);
    RC_ASSERT(found == expected);
}

}  // namespace
}  // namespace ionpilot::test
