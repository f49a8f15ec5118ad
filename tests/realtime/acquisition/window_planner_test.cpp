#include "acquisition/dia/window_planner.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "acquisition/dia/dia.h"
#include "base/random.h"
#include "fake_instrument.h"

namespace ionpilot::test {
namespace {

std::vector<MzRange> planned_cycle(WindowPlanner& planner) {
    const std::span<const MzRange> cycle = planner.next_cycle();
    return {cycle.begin(), cycle.end()};
}

std::vector<Envelope> envelopes_between(Mz low, Mz high, int count, Charge charge = 2) {
    std::vector<Envelope> envelopes(count);
    for (int i = 0; i < count; ++i)
        envelopes[i] = {.charge = charge, .apex_mz = low + (high - low) * i / count};
    return envelopes;
}

std::ptrdiff_t windows_centred_in(const std::vector<MzRange>& windows, MzRange part) {
    return std::ranges::count_if(windows, [&](MzRange window) { return part.contains(window.centre()); });
}

TEST(PeptideGaps, AreWhereSkylinePutsItsEdges) {
    EXPECT_NEAR(nearest_peptide_gap(400), 400.4319, 1e-4);
    EXPECT_NEAR(nearest_peptide_gap(1000.5), 1000.7048, 1e-4);
    const std::vector<MzRange> windows = dia_windows({.range = {400, 440}, .optimise_edges = true});
    EXPECT_EQ(windows.front().low, 400);
    EXPECT_NEAR(windows.front().high, 420.4410, 1e-4);
}

TEST(StaggeredWindows, AlternateWithACycleShiftedByHalfAWindow) {
    WindowPlanner planner({.range = {400, 440}, .staggered = true});
    for (int round = 0; round < 2; ++round) {
        EXPECT_THAT(planned_cycle(planner), testing::ElementsAre(MzRange{400, 420}, MzRange{420, 440}));
        EXPECT_THAT(planned_cycle(planner),
                    testing::ElementsAre(MzRange{390, 410}, MzRange{410, 430}, MzRange{430, 450}));
    }
}

TEST(VariableWindows, HoldAsManyOfTheExpectedPrecursorsEach) {
    DiaSettings settings{.placement = WindowPlacement::variable};
    Random random(1);
    for (int i = 0; i < 30'000; ++i)
        settings.precursors.push_back(400 + 600 * std::pow(random.uniform(), 1.3));
    for (const MzRange window : dia_windows(settings)) {
        const auto held =
            std::ranges::count_if(settings.precursors, [&](Mz mz) { return window.contains(mz); });
        EXPECT_NEAR(static_cast<double>(held), 1000, 80) << window.low;
    }
}

TEST(VariableWindows, AreNarrowestWhereTrypticPeptidesCrowdIfNothingElseIsKnown) {
    const std::vector<MzRange> windows = dia_windows({.placement = WindowPlacement::variable});
    EXPECT_NEAR(std::ranges::min(windows, {}, &MzRange::width).centre(), 571, 20);
    EXPECT_EQ(std::ranges::max(windows, {}, &MzRange::width), windows.back());
}

TEST(DynamicWindows, CrowdWherePeptidesEluteAndMoveOnWithThem) {
    WindowPlanner planner({.placement = WindowPlacement::dynamic});
    planner.observe(envelopes_between(450, 550, 1000), 0, 20);
    EXPECT_GE(windows_centred_in(planned_cycle(planner), {450, 550}), 18);
    planner.observe(envelopes_between(800, 900, 1000), 200, 20);
    const std::vector<MzRange> later = planned_cycle(planner);
    EXPECT_GE(windows_centred_in(later, {800, 900}), 18);
    EXPECT_LE(windows_centred_in(later, {450, 550}), 3);
}

TEST(DynamicWindows, IgnoreSinglyChargedIons) {
    WindowPlanner planner({.placement = WindowPlacement::dynamic});
    const std::vector<MzRange> before = planned_cycle(planner);
    planner.observe(envelopes_between(450, 550, 1000, 1), 0, 20);
    EXPECT_EQ(planned_cycle(planner), before);
}

TEST(DynamicWindows, FollowTheSurveyScansOfARunWithAsManyWindowsInEachCycle) {
    FakeInstrument instrument({.strategies = {"dia"}, .dia = {.placement = WindowPlacement::dynamic}},
                              {.executes_requests = true}, ladder(30));
    instrument.run_until(20);
    std::vector<std::vector<MzRange>> cycles;
    for (const Decision& decision : instrument.decisions) {
        if (decision.request.level == 1) continue;
        EXPECT_EQ(decision.motive.reason, "dia-dynamic");
        if (decision.request.isolation.low == 400) cycles.emplace_back();
        cycles.back().push_back(decision.request.isolation);
    }
    cycles.pop_back();
    ASSERT_THAT(cycles, testing::Each(testing::SizeIs(30)));
    EXPECT_GT(windows_centred_in(cycles.back(), {400, 555}),
              2 * windows_centred_in(cycles.front(), {400, 555}));
}

TEST(DynamicWindows, CrowdWherePeptidesAreIdentifiedUnlessTheInstrumentForbidsIt) {
    const auto windows_near_900 = [](bool forbidden) {
        Controller controller({.strategies = {"dia"}, .dia = {.placement = WindowPlacement::dynamic}}, {},
                              {.executes_requests = true, .forbids_search_steering = forbidden});
        std::vector<MzRange> windows;
        for (RequestId id = 0; id < 200; ++id) {
            Match match{.charge = 2, .precursor_mz = 850.0 + id % 100};
            match.features[Feature::fragment_coelution] = 2;
            const auto note = [&](const Reaction& reaction) {
                for (const Decision& decision : reaction.decisions)
                    windows.push_back(decision.request.isolation);
            };
            note(controller.on_identification({.match = match, .accepted = true}, {}));
            note(
                controller.on_scan({{.sequence = id + 1, .level = 2, .time_s = 0.1 * id, .request_id = id}}));
        }
        return windows_centred_in({windows.end() - 31, windows.end()}, {850, 950});
    };
    EXPECT_GE(windows_near_900(false), 12);
    EXPECT_LE(windows_near_900(true), 5);
}

TEST(DynamicWindows, NeedTheWidestThatTheyMayBecome) {
    const auto strategy = make_dia({.dia = {.placement = WindowPlacement::dynamic}}, {});
    const auto width = [](const Request& request) { return request.isolation.width(); };
    EXPECT_EQ(width(std::ranges::max(strategy->needs(), {}, width)), 80);
}

TEST(DiaCycleTime, CountsEverySurveyScan) {
    // Windows take 32 + 9 ms and survey scans 128 + 9 ms.
    EXPECT_NEAR(dia_cycle_time({}), 30 * 0.041 + 0.137, 1e-9);
    EXPECT_NEAR(dia_cycle_time({.dia = {.windows_per_survey = 12}}), 30 * 0.041 + 3 * 0.137, 1e-9);
    EXPECT_NEAR(dia_cycle_time({.scheduler = {.cycle_time_s = 0.5}}), 30 * 0.041 + 4 * 0.137, 1e-9);
}

RC_GTEST_PROP(PlannedWindows, TileTheirRangeWhateverElutes, (std::uint64_t seed)) {
    Random random(seed);
    const Mz low = random.uniform(300, 900);
    DiaSettings settings{.range = {low, low + random.uniform(5, 800)},
                         .window_width = random.uniform(2, 60),
                         .overlap = random.below(2) == 0 ? 0 : random.uniform(0, 2),
                         .placement = static_cast<WindowPlacement>(random.below(3)),
                         .optimise_edges = random.below(2) == 0};
    settings.staggered = settings.placement != WindowPlacement::dynamic && random.below(2) == 0;
    settings.precursors.assign(random.below(500), random.uniform(low, low + 100));
    const WidthLimits limits = dia_width_limits(settings);
    const Mz slack = settings.optimise_edges ? peptide_gap_spacing : 0.01;
    const std::size_t count = dia_window_count(settings);
    WindowPlanner planner(settings);

    for (std::size_t cycle = 0; cycle < 4; ++cycle) {
        const Mz from = random.uniform(200, 1500);
        planner.observe(envelopes_between(from, from + random.uniform(0, 300), 400), random.uniform(0, 99),
                        20);
        std::vector<MzRange> windows = planned_cycle(planner);
        for (MzRange& window : windows)
            window = MzRange::around(window.centre(), window.width() - settings.overlap);
        const bool shifted = settings.staggered && cycle % 2 == 1;
        RC_ASSERT(windows.size() == count + (shifted ? 1 : 0));
        for (const Mz beyond : {low - windows.front().low, windows.back().high - settings.range.high}) {
            RC_ASSERT((shifted ? beyond > 0 : std::abs(beyond) < 1e-9));
        }
        for (std::size_t i = 0; i < windows.size(); ++i) {
            if (i > 0) RC_ASSERT(std::abs(windows[i].low - windows[i - 1].high) < 1e-9);
            RC_ASSERT(windows[i].width() >= 0.4);
            RC_ASSERT(windows[i].width() <= limits.widest + slack);
            if (settings.placement == WindowPlacement::fixed) continue;
            const Mz mean = settings.range.width() / static_cast<double>(count);
            RC_ASSERT(windows[i].width() >= std::min(mean, limits.narrowest) - slack);
        }
    }
}

}  // namespace
}  // namespace ionpilot::test
