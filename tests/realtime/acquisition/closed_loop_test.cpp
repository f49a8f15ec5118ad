#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "acquisition/controller.h"
#include "exclusion_model.h"
#include "fake_instrument.h"
#include "support/allocation_counter.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr Capabilities executing{.executes_requests = true};

/// A digit for each scan that the instrument ran, from `from_s` on.
std::string levels_run(const FakeInstrument& instrument, RunTime from_s) {
    std::string levels;
    for (const ScanHeader& scan : instrument.executed) {
        if (scan.time_s >= from_s) levels += std::to_string(scan.level);
    }
    return levels;
}

std::vector<Settlement> settled_in(const Reaction& reaction) {
    return {reaction.settlements.begin(), reaction.settlements.end()};
}

Scan answering(RequestId id, Scan scan) {
    scan.header.request_id = id;
    return scan;
}

TEST(ClosedLoop, RunsOneSurveyForEachNFragmentScansAndNeverStarves) {
    FakeInstrument instrument({.dda = {.top_n = 5}, .exclusion = {.duration_s = 0}}, executing, ladder(10));
    instrument.run_until(10);
    EXPECT_THAT(levels_run(instrument, 1), testing::MatchesRegex("2{0,5}(122222)+(12{0,4})?"));
    EXPECT_EQ(instrument.counters().unrequested_scans, 0);
}

TEST(ClosedLoop, FragmentsEachPrecursorOnceAndThenSurveys) {
    FakeInstrument instrument({}, executing, ladder(50));
    instrument.run_until(10);
    EXPECT_EQ(std::ranges::count(levels_run(instrument, 0), '2'), 50);
    EXPECT_EQ(instrument.counters().unrequested_scans, 0);
}

TEST(ClosedLoop, TopSpeedKeepsItsCycleTime) {
    FakeInstrument instrument(
        {.scheduler = {.cycle_time_s = 1.5}, .dda = {.top_n = 200}, .exclusion = {.duration_s = 0}},
        executing, ladder(100));
    instrument.run_until(20);
    std::vector<RunTime> surveys;
    for (const ScanHeader& scan : instrument.executed) {
        if (scan.level == 1 && scan.time_s > 1) surveys.push_back(scan.time_s);
    }
    ASSERT_GE(surveys.size(), 12);
    for (std::size_t i = 1; i < surveys.size(); ++i) {
        EXPECT_LE(surveys[i] - surveys[i - 1], 1.5);
        EXPECT_GT(surveys[i] - surveys[i - 1], 1.5 - FakeInstrument::ms2_s);
    }
}

TEST(ClosedLoop, DiaRunsItsWindowsInOrderWithSurveysBetween) {
    FakeInstrument instrument({.strategies = {"dia"}, .dia = {.range = {400, 500}, .windows_per_survey = 3}},
                              executing, {});
    instrument.run_until(5);
    const std::vector<Mz> cycle{0, 400, 420, 440, 0, 460, 480};
    ASSERT_GT(instrument.decisions.size(), 5 * cycle.size());
    for (std::size_t i = 0; i < instrument.decisions.size(); ++i) {
        EXPECT_EQ(instrument.decisions[i].request.isolation.low, cycle[i % cycle.size()]);
    }
    EXPECT_EQ(instrument.counters().unrequested_scans, 0);
}

TEST(ClosedLoop, DiaFillsTheTimeThatDdaLeaves) {
    FakeInstrument instrument({.strategies = {"dia", "dda"}}, executing, ladder(4));
    instrument.run_until(1);
    std::string reasons;
    for (const Decision& decision : instrument.decisions) reasons += decision.motive.reason.front();
    EXPECT_THAT(reasons, testing::MatchesRegex("sddttttd+"));
}

TEST(ClosedLoop, AWishThatExpiredExcludesNothing) {
    FakeInstrument instrument({.dda = {.max_age_s = 0.3}}, executing, ladder(20));
    instrument.run_until(10);
    EXPECT_GT(instrument.counters().wishes_expired, 0);
    EXPECT_EQ(std::ranges::count(levels_run(instrument, 0), '2'), 20);
}

TEST(ClosedLoop, ReplacesRequestsThatTimeOutAndCountsALateAnswer) {
    Controller controller({.scheduler = {.queue_depth = 1}}, {}, executing);
    EXPECT_EQ(controller.on_tick(0).decisions.size(), 1);
    EXPECT_THAT(controller.on_tick(2.9).decisions, IsEmpty());
    const Reaction timed_out = controller.on_tick(3);
    EXPECT_THAT(settled_in(timed_out), ElementsAre(Settlement{1, Outcome::unanswered}));
    EXPECT_EQ(timed_out.decisions.size(), 1);
    EXPECT_THAT(controller.on_scan(answering(1, SyntheticSurvey({}).at(3))).settlements, IsEmpty());
    EXPECT_EQ(controller.counters().late_replies, 1);
}

TEST(ClosedLoop, GivesUpARequestAtOnceWhenALaterOneIsAnswered) {
    Controller controller({}, {}, executing);
    EXPECT_EQ(controller.on_tick(0).decisions.size(), 3);
    const Reaction reaction = controller.on_scan(answering(2, SyntheticSurvey({}).at(0.1, 8)));
    EXPECT_THAT(settled_in(reaction),
                ElementsAre(Settlement{1, Outcome::unanswered}, Settlement{2, Outcome::answered, 8}));
    EXPECT_EQ(reaction.decisions.size(), 2);
}

TEST(ClosedLoop, LetsATrapScanPassASurveyAndTakesItsPrecursorFromTheRequest) {
    Controller controller({.strategies = {"dia"}, .ms2 = {.analyser = Analyser::ion_trap}}, {}, executing);
    EXPECT_EQ(controller.on_tick(0).decisions.size(), 3);
    const Reaction reaction = controller.on_scan({.header = {.sequence = 1, .level = 2, .request_id = 2}});
    EXPECT_THAT(settled_in(reaction), ElementsAre(Settlement{2, Outcome::answered, 1}));
    EXPECT_EQ(reaction.precursor, (Precursor{.mz = 410, .isolation = {400, 420}}));
}

TEST(ClosedLoop, PausesWhenEverythingIsRefused) {
    Controller controller({}, {}, executing);
    std::size_t sent = controller.on_tick(0).decisions.size();
    for (RequestId id = 1; id <= sent && id < 100; ++id) sent += controller.on_refusal(id).decisions.size();
    EXPECT_EQ(sent, 5);
    EXPECT_THAT(controller.on_tick(0.2).decisions, IsEmpty());
    EXPECT_EQ(controller.on_tick(0.3).decisions.size(), 3);
}

TEST(ClosedLoop, ExcludesWhatTheInstrumentFragmentedByItself) {
    Controller controller({.scheduler = {.queue_depth = 1}}, {}, executing);
    const SyntheticSurvey survey({{600.3, 2, 1e7}, {700.3, 2, 1e6}});
    std::ignore = controller.on_tick(0);
    std::ignore = controller.on_scan(survey.at(0.1));
    const Precursor strongest{.mz = 600.3, .isolation = {599.6, 601}};
    std::ignore = controller.on_scan({.header = {.level = 2, .time_s = 0.2, .precursors = {strongest}}});
    const Reaction reaction = controller.on_scan(answering(1, survey.at(0.3)));
    ASSERT_EQ(reaction.decisions.size(), 1);
    EXPECT_NEAR(reaction.decisions[0].motive.mono_mz, 700.3, 1e-3);
    EXPECT_EQ(controller.counters().unrequested_scans, 2);
}

TEST(ClosedLoop, KeepsItsWishesThroughAnEmptyPrescan) {
    Controller controller({.scheduler = {.queue_depth = 1}}, {}, executing);
    std::ignore = controller.on_tick(0);
    std::ignore = controller.on_scan(answering(1, SyntheticSurvey(ladder(3)).at(0)));
    std::ignore = controller.on_scan({.header = {.time_s = 0.2, .analyser = Analyser::ion_trap}});
    const Reaction reaction = controller.on_scan({.header = {.level = 2, .time_s = 0.3, .request_id = 2}});
    ASSERT_EQ(reaction.decisions.size(), 1);
    EXPECT_EQ(reaction.decisions[0].request.level, 2);
}

TEST(ClosedLoop, SurvivesAClockThatLeapsAndFallsBack) {
    Controller controller({}, {}, executing);
    const SyntheticSurvey survey({});
    std::ignore = controller.on_tick(0);
    EXPECT_THAT(controller.on_scan(survey.at(1e6)).decisions, IsEmpty());
    EXPECT_THAT(controller.on_scan(survey.at(1)).decisions, IsEmpty());
    const Reaction timed_out = controller.on_tick(4);
    ASSERT_EQ(timed_out.decisions.size(), 3);
    EXPECT_EQ(timed_out.decisions[0].time_s, 4);
}

TEST(ClosedLoop, SettlesEverythingAtTheEndAndRequestsNoMore) {
    Controller controller({.scheduler = {.queue_depth = 2}}, {}, executing);
    std::ignore = controller.on_tick(0);
    EXPECT_THAT(settled_in(controller.on_end()),
                ElementsAre(Settlement{1, Outcome::run_ended}, Settlement{2, Outcome::run_ended}));
    EXPECT_THAT(controller.on_tick(60).decisions, IsEmpty());
}

TEST(Controller, AllocatesNothingAfterItIsMade) {
    const SyntheticSurvey survey(ladder(100));
    for (const bool executes : {false, true}) {
        Controller controller(
            {.strategies = {"dda", "dia"}, .exclusion = {.repeat_count = 2, .capacity = 30}}, {},
            {.executes_requests = executes, .isolation_range = {300, 1100}});
        const std::size_t allocations = count_allocations([&] {
            for (RequestId id = 1; id < 600; ++id) {
                const RunTime now = 0.1 * id;
                std::ignore = controller.on_tick(now);
                if (id % 7 == 0) std::ignore = controller.on_refusal(id);
                const Scan scan = id % 20 == 1 ? survey.at(now) : Scan{.header = {.level = 2, .time_s = now}};
                std::ignore = controller.on_scan(answering(id, scan));
            }
            std::ignore = controller.on_end();
        });
        EXPECT_EQ(allocations, 0);
        EXPECT_GT(controller.counters().exclusions_evicted, 0);
    }
}

/// A random method against an instrument with random limits and faults, which stop after five seconds.
struct TroubledRun {
    explicit TroubledRun(std::uint64_t seed)
        : random(seed),
          settings{
              .scheduler = {.queue_depth = 1 + static_cast<int>(random.below(5)), .answer_timeout_s = 2},
              .dda = {.top_n = 1 + static_cast<int>(random.below(15)), .max_age_s = random.uniform(0.3, 3)},
              .exclusion = random_exclusion(random)},
          limits{.executes_requests = true,
                 .queue_slots = 1 + static_cast<std::uint32_t>(random.below(5)),
                 .isolation_range = {random.uniform(300, 500), random.uniform(900, 1500)}},
          instrument(settings, limits, random_sample(random, 60), {0.05, 0.05, 0.05, 0.05, 0.1}, seed) {
        instrument.run_until(5);
        instrument.stop_faults();
        instrument.run_until(10);
        instrument.end();
    }

    Random random;
    AcquisitionSettings settings;
    Capabilities limits;
    FakeInstrument instrument;
};

RC_GTEST_PROP(TroubledLoop, NeverRequestsWhatIsExcluded, (std::uint64_t seed)) {
    const TroubledRun run(seed);
    ExclusionModel model(run.settings.exclusion);
    int fragmented = 0;
    for (const auto& [time_s, request, motive] : run.instrument.decisions) {
        if (request.level == 1) continue;
        RC_ASSERT_FALSE(model.contains(motive.mono_mz, motive.charge, time_s));
        model.note_fragmented(motive.mono_mz, motive.charge, time_s);
        ++fragmented;
    }
    RC_ASSERT(fragmented > 0);
}

RC_GTEST_PROP(TroubledLoop, StaysWithinNAndTheInstrumentsSlotsAndLimits, (std::uint64_t seed)) {
    const TroubledRun run(seed);
    const std::size_t slots =
        std::min<std::size_t>(run.limits.queue_slots, run.settings.scheduler.queue_depth);
    RC_ASSERT(run.instrument.longest_queue <= slots);
    RC_ASSERT(run.instrument.most_unsettled == slots);
    std::map<std::uint64_t, int> taken_from_survey;
    for (const auto& [time_s, request, motive] : run.instrument.decisions) {
        if (request.level == 1) continue;
        RC_ASSERT(++taken_from_survey[motive.survey_sequence] <= run.settings.dda.top_n);
        RC_ASSERT(run.limits.isolation_range.contains(request.isolation.low));
        RC_ASSERT(run.limits.isolation_range.contains(request.isolation.high));
    }
}

RC_GTEST_PROP(TroubledLoop, SettlesEveryRequestAndRecovers, (std::uint64_t seed)) {
    const TroubledRun run(seed);
    const AcquisitionCounters counters = run.instrument.counters();
    RC_ASSERT(run.instrument.outcomes.size() == run.instrument.decisions.size());
    RC_ASSERT(counters.requests ==
              counters.answered + counters.refused + counters.unanswered + counters.run_ended);
    RC_ASSERT(run.instrument.decisions.back().time_s > 9);
    for (const Decision& decision : run.instrument.decisions) {
        const Outcome outcome = run.instrument.outcomes.at(decision.request.id);
        if (decision.time_s > 5.5) RC_ASSERT(outcome == Outcome::answered || outcome == Outcome::run_ended);
    }
}

TEST(TroubledLoop, MakesTheSameDecisionsFromTheSameEvents) {
    EXPECT_EQ(TroubledRun(7).instrument.decisions, TroubledRun(7).instrument.decisions);
    EXPECT_NE(TroubledRun(7).instrument.decisions, TroubledRun(8).instrument.decisions);
}

}  // namespace
}  // namespace ionpilot::test
