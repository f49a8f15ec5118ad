#include "base/static_vector.h"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

namespace ionpilot {
namespace {

TEST(StaticVector, ComparesOnlyTheValuesInView) {
    StaticVector<int, 3> shortened{1, 2, 3};
    EXPECT_TRUE(shortened.full());
    shortened.pop_back();
    EXPECT_EQ(shortened, (StaticVector<int, 3>{1, 2}));
}

RC_GTEST_PROP(StaticVector, HoldsWhatAVectorHolds, (std::vector<int> values)) {
    values.resize(std::min<std::size_t>(values.size(), 16));
    StaticVector<int, 16> held;
    for (const int value : values) held.push_back(value);
    RC_ASSERT(std::vector<int>(held.begin(), held.end()) == values);
}

}  // namespace
}  // namespace ionpilot
