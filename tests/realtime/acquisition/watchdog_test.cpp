#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include <gmock/gmock.h>

#include "acquisition/controller.h"
#include "synthetic_survey.h"

namespace ionpilot::test {
namespace {

struct WatchedSecond {
    double signal = 1;
    int identified = 5;  ///< Of ten MS2 scans.
    double error_ppm = 1;
};

/// Of a run with one survey scan a second.
std::vector<Alarm> alarms_of(const std::function<WatchedSecond(int)>& course,
                             WatchdogSettings settings = {}) {
    Controller controller({.watchdog = settings}, {}, {});
    const RunModel model;
    std::vector<Alarm> alarms;
    const auto take = [&](const Reaction& reaction) {
        alarms.insert(alarms.end(), reaction.alarms.begin(), reaction.alarms.end());
    };
    for (int second = 0; second < 600; ++second) {
        const WatchedSecond now = course(second);
        std::vector<Species> sample = ladder(4);
        for (Species& species : sample) species.intensity *= static_cast<float>(now.signal);
        take(controller.on_scan(SyntheticSurvey(sample).at(second)));
        for (int scan = 0; scan < 10; ++scan) {
            take(controller.on_identification(
                {.time_s = static_cast<RunTime>(second),
                 .match = Match{.precursor_error_ppm = static_cast<float>(now.error_ppm)},
                 .accepted = scan < now.identified},
                model));
        }
    }
    return alarms;
}

auto is_alarm(AlarmKind kind, RunTime time_s) {
    return testing::AllOf(testing::Field(&Alarm::kind, kind), testing::Field(&Alarm::time_s, time_s));
}

constexpr WatchedSecond without_spray{.signal = 0.01, .identified = 0};

TEST(Watchdog, ReportsEachLossOfSprayOnceAndAsNothingElse) {
    const auto course = [](int s) {
        return (s >= 200 && s < 300) || s >= 500 ? without_spray : WatchedSecond{};
    };
    const std::vector<Alarm> alarms = alarms_of(course);
    ASSERT_THAT(alarms, testing::ElementsAre(is_alarm(AlarmKind::spray_loss, 210),
                                             is_alarm(AlarmKind::spray_loss, 510)));
    EXPECT_NEAR(alarms[0].value / alarms[0].usual, 0.01, 1e-6);
    EXPECT_THAT(alarms_of(course, {.spray_floor = 0}), testing::IsEmpty());
}

TEST(Watchdog, StopsAtItsLimitOfAlarms) {
    const auto course = [](int s) { return s >= 30 && s % 20 >= 10 ? without_spray : WatchedSecond{}; };
    EXPECT_EQ(alarms_of(course).size(), max_alarms_of_a_kind);
}

TEST(Watchdog, IgnoresBriefDropOutsAndTheFallOfAHugePeak) {
    EXPECT_THAT(alarms_of([](int s) { return s % 47 < 4 ? without_spray : WatchedSecond{}; }),
                testing::IsEmpty());
    EXPECT_THAT(alarms_of([](int s) { return WatchedSecond{.signal = s >= 200 && s < 235 ? 100.0 : 1}; }),
                testing::IsEmpty());
}

TEST(Watchdog, IgnoresTheEndsOfAGradient) {
    const auto course = [](int s) {
        const int outside_s = std::max({100 - s, s - 400, 0});
        return WatchedSecond{.signal = 0.002 + std::exp(-outside_s / 20.0),
                             .identified = outside_s > 0 ? 0 : 5};
    };
    EXPECT_THAT(alarms_of(course), testing::IsEmpty());
}

TEST(Watchdog, ReportsMassDriftFromWhereTheRunBegan) {
    const auto course = [](int s) { return WatchedSecond{.error_ppm = s < 300 ? 6 : -0.5}; };
    EXPECT_THAT(alarms_of(course), testing::ElementsAre(Alarm{AlarmKind::mass_drift, 309, -0.5, 6}));
    EXPECT_THAT(alarms_of(course, {.mass_drift_ppm = 7}), testing::IsEmpty());
    EXPECT_THAT(alarms_of(course, {.mass_drift_ppm = 0}), testing::IsEmpty());
}

TEST(Watchdog, TakesNoCoarseAnalysersScatterForDrift) {
    const auto course = [](int s) { return WatchedSecond{.error_ppm = 40.0 * (s % 7 - 3)}; };
    EXPECT_THAT(alarms_of(course), testing::IsEmpty());
}

TEST(Watchdog, ReportsIdentificationsThatStopWhilePrecursorsStillElute) {
    EXPECT_THAT(alarms_of([](int s) { return WatchedSecond{.identified = s < 300 ? 5 : 0}; }),
                testing::ElementsAre(Alarm{AlarmKind::identification_collapse, 360, 0, 0.5}));
    EXPECT_THAT(alarms_of([](int s) { return WatchedSecond{.identified = s < 300 ? 5 : 2}; }),
                testing::IsEmpty());
}

}  // namespace
}  // namespace ionpilot::test
