#include "acquisition/dia/dia.h"

#include <cmath>
#include <cstdint>
#include <vector>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "base/random.h"

namespace ionpilot::test {
namespace {

TEST(DiaWindows, AreThirtyOfTwentyThomsonByDefault) {
    const std::vector<MzRange> windows = dia_windows({});
    ASSERT_EQ(windows.size(), 30);
    EXPECT_EQ(windows.front(), (MzRange{400, 420}));
    EXPECT_EQ(windows.back(), (MzRange{980, 1000}));
}

TEST(DiaWindows, ShareTheOverlapAndEndWithTheRange) {
    EXPECT_THAT(dia_windows({.range = {400, 450}, .overlap = 1}),
                testing::ElementsAre(MzRange{399.5, 420.5}, MzRange{419.5, 440.5}, MzRange{439.5, 450.5}));
}

TEST(DiaWindows, TakeInASliverTooThinToIsolate) {
    EXPECT_THAT(dia_windows({.range = {400, 440.25}}),
                testing::ElementsAre(MzRange{400, 420}, MzRange{420, 440.25}));
}

RC_GTEST_PROP(DiaWindows, TileTheirRange, (std::uint64_t seed)) {
    Random random(seed);
    const Mz low = random.uniform(200, 900);
    const Mz width = random.uniform(0.4, 120);
    const Mz span =
        random.below(2) == 0 ? random.uniform(1, 800) : width * static_cast<double>(1 + random.below(40));
    const Mz overlap = random.below(2) == 0 ? 0 : random.uniform(0, width);
    const std::vector<MzRange> windows = dia_windows({{low, low + span}, width, overlap});

    const auto same = [](Mz a, Mz b) { return std::abs(a - b) < 1e-9; };
    RC_ASSERT(same(windows.front().low, low - overlap / 2));
    RC_ASSERT(same(windows.back().high, low + span + overlap / 2));
    for (std::size_t i = 0; i + 1 < windows.size(); ++i) {
        RC_ASSERT(windows[i].high >= windows[i + 1].low);
        RC_ASSERT(same(windows[i].high - windows[i + 1].low, overlap));
        RC_ASSERT(same(windows[i].width(), width + overlap));
    }
    RC_ASSERT(windows.back().width() - overlap >= 0.2);
    RC_ASSERT(windows.back().width() - overlap <= width + 1);
}

}  // namespace
}  // namespace ionpilot::test
