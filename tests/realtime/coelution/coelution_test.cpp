#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <set>
#include <vector>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "base/random.h"
#include "coelution/dia_recogniser.h"
#include "coelution/fragment_traces.h"
#include "coelution/timeline.h"

namespace ionpilot::test {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::UnorderedElementsAre;

ScanHeader window_scan(RunTime time_s, MzRange window, Charge charge = 0) {
    return {.level = 2, .time_s = time_s, .precursors = {{.charge = charge, .isolation = window}}};
}

std::vector<bool> taken_for_dia(const std::vector<MzRange>& windows, Charge charge) {
    DiaRecogniser recogniser;
    std::vector<bool> verdicts;
    verdicts.reserve(windows.size());
    for (const MzRange window : windows)
        verdicts.push_back(recogniser.is_dia(window_scan(1, window, charge)));
    return verdicts;
}

TEST(DiaRecogniser, KnowsWideWindowsAtOnceAndOthersByTheirTiling) {
    EXPECT_THAT(taken_for_dia({{400, 425}, {700, 710}}, 0), Each(true));
    EXPECT_THAT(taken_for_dia(
                    {{400, 402}, {402, 404}, {404, 406}, {406, 408}, {408, 410}, {410, 412}, {400, 402}}, 0),
                ElementsAre(false, false, false, false, false, true, true));
    EXPECT_THAT(taken_for_dia({{400, 421}, {420, 431}, {430, 470}, {400, 421}}, 2),
                ElementsAre(false, false, true, true));
}

TEST(DiaRecogniser, LeavesScansThatWereAimedAtAnIon) {
    EXPECT_THAT(taken_for_dia({{500, 512}, {620, 632}, {411, 423}}, 2), Each(false));
    EXPECT_THAT(taken_for_dia({{500, 502}, {500, 502}, {500, 502}}, 0), Each(false));
    EXPECT_THAT(taken_for_dia({{500, 502}, {502.01, 504.01}, {504.02, 506.02}}, 2), Each(false));
    EXPECT_THAT(taken_for_dia({{500, 510}, {510, 520}, {500, 510}}, 2), Each(false));
    EXPECT_FALSE(DiaRecogniser().is_dia(window_scan(0, {400, 425})));
    DiaRecogniser recogniser;
    for (const Mz low : {400, 404, 408, 412, 416, 420})
        (void)recogniser.is_dia(window_scan(1, {low, low + 4}));
    EXPECT_FALSE(recogniser.is_dia(window_scan(2, {600, 604}, 2)));
    EXPECT_FALSE(recogniser.is_dia(window_scan(2, {700, 701.4})));
    EXPECT_FALSE(recogniser.is_dia(window_scan(100, {400, 404})));
}

/// The neighbourhood of each window, with scans named by their place.
std::vector<Neighbourhood> neighbourhoods_of(const std::vector<ScanHeader>& scans) {
    Timeline timeline(20);
    std::vector<Neighbourhood> taken;
    std::set<ScanHandle> dropped;
    const auto advance = [&](RunTime now) {
        while (const auto found = timeline.take_window(now)) {
            for (const ScanHandle visit : found->visits) EXPECT_FALSE(dropped.contains(visit));
            taken.push_back(*found);
        }
        while (const auto handle = timeline.drop_unneeded(now)) EXPECT_TRUE(dropped.insert(*handle).second);
    };
    for (ScanHandle place = 0; place < scans.size(); ++place) {
        timeline.add(scans[place], place);
        advance(scans[place].time_s);
    }
    advance(std::numeric_limits<RunTime>::infinity());
    EXPECT_EQ(dropped.size(), scans.size());
    return taken;
}

TEST(Timeline, GivesAStaggeredWindowBothHalvesOfTheNextCycleAndItselfTheCycleAfter) {
    std::vector<ScanHeader> scans;
    for (int cycle = 0; cycle < 7; ++cycle) {
        const Mz low = 400 - 2 * (cycle % 2);
        scans.push_back({.time_s = 2.5 * cycle});
        for (int i = 0; i < 3; ++i)
            scans.push_back(window_scan(2.5 * cycle + 0.1 * (i + 1), {low + 4 * i, low + 4 * i + 4}));
    }
    const Neighbourhood middle = neighbourhoods_of(scans).at(10);
    EXPECT_EQ(middle.centre, 14);
    EXPECT_THAT(middle.visits, UnorderedElementsAre(6, 9, 10, 17, 18, 22));
    EXPECT_THAT(middle.surveys, UnorderedElementsAre(4, 8, 12, 16, 20, 24));
}

TEST(Timeline, SpacesTheVisitsOfAFastInstrumentAndIsThoroughOnceASecond) {
    std::vector<ScanHeader> scans(160);
    for (int i = 0; i < 160; ++i) scans[i] = window_scan(i / 8.0, {400, 420});
    const std::vector<Neighbourhood> all = neighbourhoods_of(scans);
    EXPECT_THAT(all.at(80).visits, UnorderedElementsAre(48, 64, 96, 112));
    EXPECT_EQ(std::ranges::count(all, true, &Neighbourhood::thorough), 20);
}

RC_GTEST_PROP(Timeline, GivesEachWindowOnceInOrderWithNeighboursThatSawItsIons, (std::uint64_t seed)) {
    Random random(seed);
    std::vector<ScanHeader> scans;
    std::vector<ScanHandle> windows;
    for (RunTime time_s = 0; scans.size() < 100; time_s += random.uniform() < 0.02 ? -30 : random.uniform()) {
        scans.push_back(
            window_scan(time_s, MzRange::around(400 + 30 * random.uniform(), 1 + 20 * random.uniform())));
        scans.back().level = random.uniform() < 0.2 ? 1 : 2;
        scans.back().faims_volts = random.uniform() < 0.5 ? -40 : -60;
        if (scans.back().level == 2) windows.push_back(static_cast<ScanHandle>(scans.size() - 1));
    }
    const std::vector<Neighbourhood> all = neighbourhoods_of(scans);
    RC_ASSERT(std::ranges::equal(all, windows, {}, &Neighbourhood::centre));
    for (const Neighbourhood& found : all) {
        const ScanHeader& centre = scans[found.centre];
        for (const ScanHandle visit : found.visits) {
            const MzRange a = centre.precursors.front().isolation;
            const MzRange b = scans[visit].precursors.front().isolation;
            RC_ASSERT(std::max(a.low, b.low) < std::min(a.high, b.high));
            RC_ASSERT(scans[visit].faims_volts == centre.faims_volts);
            RC_ASSERT(std::abs(std::abs(scans[visit].time_s - centre.time_s) - 7) <= 5);
        }
    }
}

TEST(FragmentTraces, PartARisingPeptideFromAFallingOneAndFromNoise) {
    const std::vector<Mz> mz{300, 301.003, 400, 500, 600};
    const auto scan_with = [&](const std::vector<float>& intensity) {
        return Scan{window_scan(0, {700, 720}), {}, {mz, intensity}};
    };
    FragmentTraces traces;
    traces.begin(scan_with({40, 8, 40, 20, 90}), Tolerance::ppm(20));
    traces.add_visit(scan_with({10, 2, 160, 5, 0}));
    traces.add_visit(scan_with({160, 32, 10, 80, 0}));
    const IonTrace rising{4, 1, 16};
    EXPECT_NEAR(similarity(traces.trace(3), rising), 1, 1e-6);
    EXPECT_NEAR(similarity(traces.trace(2), rising), 48.0 / 273, 1e-6);
    EXPECT_THAT(traces.eluting_as(rising).mz, ElementsAre(300, 301.003, 500));
    EXPECT_THAT(traces.eluting_as({4, 16, 1}).mz, ElementsAre(400));

    traces.claim(traces.peak_at(300.001).value(), 1);
    EXPECT_THAT(traces.eluting_as(rising).mz, ElementsAre(500));
}

}  // namespace
}  // namespace ionpilot::test
