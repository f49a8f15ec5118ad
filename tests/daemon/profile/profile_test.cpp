#include "profile/profile.h"

#include <chrono>
#include <initializer_list>
#include <utility>
#include <vector>

#include <gmock/gmock.h>

#include "profile/budget.h"
#include "support/input_error.h"

namespace ionpilot {
namespace {

using std::chrono::microseconds;

Journey::Instant at_us(int us) {
    return Journey::Instant(std::chrono::seconds(1) + microseconds(us));
}

Stamps stamps_from(int start_us, std::initializer_list<std::pair<Stage, int>> ends_us) {
    Stamps stamps(1, 2, at_us(start_us));
    for (const auto& [stage, us] : ends_us) stamps.set_end(stage, at_us(us));
    return stamps;
}

/// An MS2 scan that spends 10 us in each stage on the loop but `select`, and 50 on its way back.
Journey journey_of(int sent_us, int received_us, int select_us) {
    const int selected_us = received_us + 10 + select_us;
    return {
        .exchange = {at_us(sent_us), at_us(sent_us), at_us(sent_us), at_us(selected_us + 60), 1, false, true},
        .loop = stamps_from(received_us, {{Stage::decode, received_us + 10},
                                          {Stage::select, selected_us},
                                          {Stage::send, selected_us + 10},
                                          {Stage::record, selected_us + 20}})};
}

/// The second scan stalls for 9 ms, and the third arrives meanwhile.
Profile profile_of_a_stall() {
    std::vector<Journey> journeys{journey_of(0, 50, 10), journey_of(1000, 1050, 9000),
                                  journey_of(2000, 10'085, 10)};
    apportion(journeys);
    LatencyHistogram echoes;
    echoes.record(microseconds(100));
    Profile profile{.deadline = microseconds(5000)};
    summarise(journeys, echoes, profile);
    return profile;
}

TEST(Profile, BlamesAStallOnItsStageAndNotOnTheScanThatWaitedBehindIt) {
    const Profile profile = profile_of_a_stall();
    EXPECT_EQ(profile.misses, 2);
    EXPECT_EQ(profile.row("ms2.select")->max_us, 9000);
    EXPECT_EQ(profile.row("ms2.waiting")->max_us, 10'080 - 2000);
    EXPECT_EQ(profile.row("ms2.inbound")->max_us, 50);
    EXPECT_EQ(profile.slowest.front().total(), microseconds(9120));
    EXPECT_EQ(profile.culprit.value().part, part_of(Stage::select));
    EXPECT_EQ(profile.culprit.value().share, 1);
}

TEST(Profile, DoesNotCountAScansOwnStallAsWaitingToo) {
    std::vector<Journey> journeys{journey_of(0, 50, 10)};
    Journey& journey = journeys.front();
    journey.loop.set_end(Stage::record, at_us(9000));
    journey.exchange.answered = at_us(9050);
    journey.exchange.requested = false;
    journey.search = stamps_from(90, {{Stage::queue, 100}, {Stage::search, 200}, {Stage::deliver, 9100}});
    apportion(journeys);
    EXPECT_EQ(journey.in(part_of(Stage::record)), microseconds(9000 - 80));
    EXPECT_EQ(journey.in(Part::waiting), microseconds(0));
}

TEST(Profile, SustainsARateOnlyIfEveryScanIsSoonSearched) {
    std::vector<Journey> journeys{journey_of(0, 50, 10)};
    EXPECT_TRUE(judge_step(100, journeys, false).sustained);
    EXPECT_FALSE(judge_step(100, journeys, true).sustained);
    journeys[0].search = stamps_from(100, {{Stage::deliver, 40'000}});
    EXPECT_TRUE(judge_step(100, journeys, true).sustained);
    journeys[0].search = stamps_from(100, {{Stage::deliver, 60'000}});
    EXPECT_FALSE(judge_step(100, journeys, true).sustained);
    EXPECT_EQ((Profile{.steps = {{100, 0, true}, {150, 0, true}, {225, 90, false}, {338, 0, true}}})
                  .highest_rate_sustained(),
              150);
}

TEST(Budget, LimitsATimeARatioToTheEchoOrACount) {
    const Profile profile = profile_of_a_stall();
    for (const char* kept :
         {"ms2.select.max=9ms", "ms2.select.p50 = 11 us", "ms2.round_trip.max=92x", "misses=2"})
        EXPECT_EQ(Budget(kept).broken_by(profile), std::nullopt);
    EXPECT_EQ(Budget("ms2.select.p99.9=8ms").broken_by(profile), "ms2.select.p99.9=8ms: it is 9000 us");
    EXPECT_EQ(Budget("ms2.round_trip.max=2x").broken_by(profile), "ms2.round_trip.max=2x: it is 91.2x");
    EXPECT_EQ(Budget("misses=1").broken_by(profile), "misses=1: it is 2");
    EXPECT_EQ(Budget("round_trip.p50=1s").broken_by(profile),
              "round_trip.p50=1s: nothing was measured there");
}

TEST(Budget, IsRefusedWithItsCure) {
    for (const auto& each : {std::pair("round_trip.p99", "give a name and a limit"),
                             {"round_trip.p99=nan", "give a name and a limit"},
                             {"roundtrip.p99=1ms", "one of round_trip, echo"},
                             {"echo.p42=1ms", "must be p50"},
                             {"echo.p50=1", "must be us"},
                             {"lost=1ms", "no unit"}})
        EXPECT_THAT([&] { (void)Budget(each.first); }, test::refuses_with(each.second));
    for (const char* stall : {"select", "selct=5", "select=0", "select=5s", "select=1e9"})
        EXPECT_THAT([&] { (void)Stall::parse(stall); }, test::refuses_with("as in select=20ms"));
}

TEST(HostCheck, AdvisesOnEachShortcomingAndOnNothingElse) {
    const auto advice = [](const HostFacts& host, const RuntimeSettings& runtime) {
        std::vector<std::string> all;
        for (const HostCheck& check : check_host(host, runtime)) all.push_back(check.advice);
        return all;
    };
    using testing::HasSubstr;
    EXPECT_THAT(advice({{.p99_us = 20}, {"performance"}, true, std::nullopt, 4},
                       {.search_threads = 3, .loop_cpu = 0, .realtime_priority = 50, .lock_memory = true}),
                testing::Each(""));
    EXPECT_THAT(
        advice({{.p99_us = 900}, {"performance", "powersave"}, false, 8 << 20, 4}, {.search_threads = 4}),
        testing::ElementsAre(HasSubstr("other work"), HasSubstr("cpupower"), HasSubstr("ulimit -r"),
                             HasSubstr("ulimit -l"), HasSubstr("leave the loop")));
}

}  // namespace
}  // namespace ionpilot
