#include "base/latency_histogram.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace ionpilot {
namespace {

using std::chrono::nanoseconds;

TEST(LatencyHistogram, ReportsZeroWhenEmpty) {
    const LatencyHistogram histogram;
    EXPECT_EQ(histogram.count(), 0U);
    EXPECT_EQ(histogram.quantile(0.5), nanoseconds(0));
}

TEST(LatencyHistogram, HoldsTheLongestAndNegativeDurations) {
    LatencyHistogram histogram;
    histogram.record(nanoseconds::max());
    histogram.record(nanoseconds(-5));
    EXPECT_EQ(histogram.quantile(0.5), nanoseconds(0));
    EXPECT_EQ(histogram.quantile(1), nanoseconds::max());
}

RC_GTEST_PROP(LatencyHistogram, MergedHalvesGiveTheSortedQuantileWithinABucket, ()) {
    auto values = *rc::gen::nonEmpty<std::vector<std::uint32_t>>();
    LatencyHistogram even;
    LatencyHistogram odd;
    for (std::size_t i = 0; i < values.size(); ++i) (i % 2 == 0 ? even : odd).record(nanoseconds(values[i]));
    even.merge(odd);
    std::sort(values.begin(), values.end());

    RC_ASSERT(even.count() == values.size());
    RC_ASSERT(even.max().count() == values.back());
    for (const double share : {0.01, 0.5, 0.99, 1.0}) {
        const auto rank = static_cast<std::size_t>(std::ceil(share * static_cast<double>(values.size())));
        const std::int64_t exact = values[rank - 1];
        RC_ASSERT(even.quantile(share).count() >= exact);
        RC_ASSERT(even.quantile(share).count() <= exact + exact / 64);
    }
}

}  // namespace
}  // namespace ionpilot
