#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

#include "base/static_vector.h"

namespace ionpilot {

/// The median of a measure of the items, of which there are from 1 to `Most`. Allocates nothing.
template <std::size_t Most, typename Items, typename Measure>
[[nodiscard]] float median_of(const Items& items, const Measure& measure) noexcept {
    StaticVector<float, Most> values;
    for (const auto& item : items) values.push_back(static_cast<float>(std::invoke(measure, item)));
    float* const middle = values.begin() + values.size() / 2;
    std::nth_element(values.begin(), middle, values.end());
    return values.size() % 2 == 1 ? *middle : (*middle + *std::max_element(values.begin(), middle)) / 2;
}

}  // namespace ionpilot
