#include <algorithm>
#include <cstdint>
#include <functional>
#include <iterator>
#include <vector>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "acquisition/controller.h"
#include "exclusion_model.h"
#include "synthetic_survey.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// Rounded down, which is enough to tell the species of a test apart.
std::vector<int> picks_of(const Reaction& reaction) {
    std::vector<int> picks;
    for (const Decision& decision : reaction.decisions)
        picks.push_back(static_cast<int>(decision.motive.mono_mz));
    return picks;
}

std::vector<int> first_picks(const AcquisitionSettings& settings, const std::vector<Species>& sample) {
    return picks_of(Controller(settings, {}, {}).on_scan(SyntheticSurvey(sample).at(0)));
}

TEST(Listening, LogsTheMostIntensePrecursorsWithTheirReasons) {
    Controller controller({.dda = {.top_n = 2}}, {}, {});
    const SyntheticSurvey survey({{500.3, 2, 1e5}, {600.3, 3, 1e7}, {700.3, 2, 1e6}});
    const Reaction reaction = controller.on_scan(survey.at(12.5, 7));
    ASSERT_THAT(picks_of(reaction), ElementsAre(600, 700));
    EXPECT_THAT(std::vector(reaction.settlements.begin(), reaction.settlements.end()),
                ElementsAre(Settlement{1, Outcome::logged}, Settlement{2, Outcome::logged}));

    const Decision& first = reaction.decisions.front();
    EXPECT_EQ(first.time_s, 12.5);
    EXPECT_EQ(first.motive.survey_sequence, 7);
    EXPECT_EQ(first.motive.reason, "top-n");
    EXPECT_EQ(first.request.level, 2);
    EXPECT_EQ(first.request.charge, 3);
    EXPECT_NEAR(first.request.isolation.low, 599.6, 1e-4);
    EXPECT_NEAR(first.request.isolation.high, 601.0, 1e-4);
}

TEST(Listening, AppliesEachFilter) {
    const std::vector<Species> sample{{500.3, 1, 9e6}, {600.3, 2, 8e6}, {700.3, 3, 7e6}, {800.3, 2, 1e4}};
    EXPECT_THAT(first_picks({}, sample), ElementsAre(600, 700, 800));
    EXPECT_THAT(first_picks({.dda = {.charges = {1, 3}}}, sample), ElementsAre(500, 700));
    EXPECT_THAT(first_picks({.dda = {.range = MzRange{650, 750}}}, sample), ElementsAre(700));
    EXPECT_THAT(first_picks({.dda = {.min_intensity = 1e5}}, sample), ElementsAre(600, 700));
}

TEST(Listening, PassesOverAnImpurePrecursor) {
    const std::vector<Species> sample{{599.9, 2, 2e6}, {600.12, 3, 2e6}, {700.3, 2, 1e5}};
    EXPECT_EQ(first_picks({}, sample).size(), 3);
    EXPECT_THAT(first_picks({.dda = {.min_purity = 0.8}}, sample), ElementsAre(700));
}

TEST(Listening, CentresTheWindowWhereTheMethodSays) {
    Controller controller({.dda = {.isolate = IsolationTarget::apex, .isolation_offset = 0.2}}, {}, {});
    const Reaction reaction = controller.on_scan(SyntheticSurvey({{900.5, 3}}).at(0));
    ASSERT_EQ(reaction.decisions.size(), 1);
    EXPECT_NEAR(reaction.decisions[0].request.isolation.centre(), 900.5 + 0.3345 + 0.2, 1e-3);
    EXPECT_NEAR(reaction.decisions[0].request.precursor_mz, 900.5, 1e-3);
}

TEST(Listening, SpendsNoneOfTheNOnASecondChargeOfOnePeptide) {
    const std::vector<Species> sample{{750, 2, 1e7}, {500.335759, 3, 5e6}, {900.4, 2, 1e5}};
    EXPECT_THAT(first_picks({.dda = {.top_n = 2}}, sample), ElementsAre(750, 500));
    EXPECT_THAT(first_picks({.dda = {.top_n = 2}, .exclusion = {.other_charges = true}}, sample),
                ElementsAre(750, 900));
}

TEST(Listening, ExcludesWhatTheBudgetLetThroughAndNothingElse) {
    Controller controller({.dda = {.top_n = 3}}, {}, {});
    const SyntheticSurvey survey(ladder(5));
    const auto picks = [&](RunTime time_s, std::uint32_t budget) {
        Scan scan = survey.at(time_s);
        scan.header.request_budget = budget;
        return picks_of(controller.on_scan(scan));
    };
    EXPECT_THAT(picks(0, 0), IsEmpty());
    EXPECT_THAT(picks(1, 1), ElementsAre(400));
    EXPECT_THAT(picks(2, 9), ElementsAre(405, 410, 415));
    EXPECT_THAT(picks(31, 9), ElementsAre(400, 420));
}

TEST(Listening, CallsThePrecursorOfARecordedMs2WithoutExcludingIt) {
    Controller controller({.dda = {.top_n = 1}}, {}, {});
    const SyntheticSurvey survey({{600.3, 2, 1e7}, {700.3, 2, 1e6}});
    EXPECT_THAT(picks_of(controller.on_scan(survey.at(0))), ElementsAre(600));
    const Precursor second_isotope{.mz = 700.8017, .isolation = {700, 701.6}};
    const Reaction ms2 =
        controller.on_scan({.header = {.level = 2, .time_s = 0.5, .precursors = {second_isotope}}});
    ASSERT_FALSE(ms2.calls.empty());
    EXPECT_NEAR(ms2.calls.front().mono_mz, 700.3, 1e-3);
    EXPECT_THAT(picks_of(ms2), IsEmpty());
    EXPECT_THAT(picks_of(controller.on_scan(survey.at(1))), ElementsAre(700));
}

TEST(Listening, IgnoresTicks) {
    Controller controller({}, {}, {});
    const SyntheticSurvey survey(ladder(1));
    EXPECT_THAT(picks_of(controller.on_scan(survey.at(0))), ElementsAre(400));
    EXPECT_THAT(picks_of(controller.on_tick(35)), IsEmpty());
    EXPECT_THAT(picks_of(controller.on_scan(survey.at(29))), IsEmpty());
}

TEST(Listening, AsksAtTheVoltageAndPolarityOfTheSurvey) {
    Controller controller({}, {}, {});
    const SyntheticSurvey survey(ladder(1));
    Scan scan = survey.at(0);
    scan.header.faims_volts = -55;
    scan.header.polarity = Polarity::negative;
    const Reaction reaction = controller.on_scan(scan);
    ASSERT_EQ(reaction.decisions.size(), 1);
    EXPECT_EQ(reaction.decisions[0].request.faims_volts, -55);
    EXPECT_EQ(reaction.decisions[0].request.polarity, Polarity::negative);
}

TEST(Listening, FillsACycleTimeWithNominalScans) {
    // 137 ms for the survey scan leave 863 ms, which hold 21 scans of 41 ms.
    EXPECT_EQ(first_picks({.scheduler = {.cycle_time_s = 1}, .dda = {.top_n = 100}}, ladder(50)).size(), 21);
}

TEST(Listening, LogsOneDiaCycleForEachSurvey) {
    Controller controller({.strategies = {"dia"}, .dia = {.range = {400, 460}}}, {}, {});
    for (const std::uint64_t sequence : {1, 2}) {
        std::vector<Mz> lows;
        for (const Decision& decision : controller.on_scan(SyntheticSurvey({}).at(0, sequence)).decisions) {
            lows.push_back(decision.request.isolation.low);
            EXPECT_EQ(decision.motive.survey_sequence, sequence);
        }
        EXPECT_THAT(lows, ElementsAre(400, 420, 440, 0));
    }
}

RC_GTEST_PROP(Listening, PicksExactlyWhatASortAndALinearExclusionListWould, (std::uint64_t seed)) {
    Random random(seed);
    const AcquisitionSettings settings{
        .dda = {.top_n = 1 + static_cast<int>(random.below(12)), .charges = {2, 3}},
        .exclusion = random_exclusion(random)};
    const std::vector<Species> sample = random_sample(random, 40);
    Controller controller(settings, {}, {});
    SurveyAnalyser analyser;
    ExclusionModel model(settings.exclusion);

    for (int cycle = 0; cycle < 12; ++cycle) {
        std::vector<Species> eluting;
        std::ranges::copy_if(sample, std::back_inserter(eluting), [&](auto&) { return random.below(4) > 0; });
        const SyntheticSurvey survey(eluting);
        const Scan scan = survey.at(cycle);
        const std::span<const Envelope> found = analyser.analyse(scan);
        std::vector<Envelope> ranked(found.begin(), found.end());
        std::ranges::stable_sort(ranked, std::greater{}, &Envelope::intensity);

        // With repeats, a pick can be excluded by an earlier one of its own survey, and then its place is
        // lost.
        const ExclusionModel before = model;
        const ExclusionModel& known = settings.exclusion.repeat_count == 1 ? model : before;
        std::vector<Mz> expected;
        int places = settings.dda.top_n;
        for (const Envelope& each : ranked) {
            if (each.charge < 2 || each.charge > 3 || known.contains(each.mono_mz, each.charge, cycle))
                continue;
            if (places-- <= 0 || model.contains(each.mono_mz, each.charge, cycle)) continue;
            model.note_fragmented(each.mono_mz, each.charge, cycle);
            expected.push_back(each.mono_mz);
        }
        std::vector<Mz> picked;
        for (const Decision& decision : controller.on_scan(scan).decisions)
            picked.push_back(decision.motive.mono_mz);
        RC_ASSERT(picked == expected);
    }
}

}  // namespace
}  // namespace ionpilot::test
