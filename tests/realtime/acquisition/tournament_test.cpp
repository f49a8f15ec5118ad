#include "acquisition/tournament.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace ionpilot::test {
namespace {

RC_GTEST_PROP(Tournament, AgreesWithAStableSortEachTimeItIsUsed, (const std::vector<std::int8_t>& drawn)) {
    Tournament tournament(drawn.size());
    for (const std::size_t count : {drawn.size(), drawn.size() / 3}) {
        const auto score_of = [&](std::size_t index) { return static_cast<float>(drawn[index] % 8); };
        std::vector<std::uint32_t> expected;
        for (std::uint32_t index = 0; index < count; ++index) {
            if (score_of(index) > 0) expected.push_back(index);
        }
        std::ranges::stable_sort(expected, std::greater{}, score_of);

        tournament.enter(count, score_of);
        std::vector<std::uint32_t> taken;
        while (const auto index = tournament.take_best()) taken.push_back(*index);
        RC_ASSERT(taken == expected);
    }
}

}  // namespace
}  // namespace ionpilot::test
