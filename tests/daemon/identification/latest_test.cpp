#include "run/latest.h"

#include <algorithm>
#include <array>
#include <thread>

#include <gtest/gtest.h>

namespace ionpilot {
namespace {

TEST(Latest, GivesTheReaderWholeValuesThatNeverGoBackAndEndWithTheLast) {
    constexpr int last = 20'000;
    using Value = std::array<int, 64>;
    Latest<Value> latest;
    const std::jthread writer([&] {
        Value value{};
        for (int i = 1; i <= last; ++i) {
            value.fill(i);
            latest.write(value);
        }
    });
    for (int seen = 0; seen < last;) {
        const Value& value = latest.read();
        ASSERT_GE(value.front(), seen);
        seen = value.front();
        ASSERT_EQ(std::ranges::count(value, seen), value.size());
    }
}

}  // namespace
}  // namespace ionpilot
