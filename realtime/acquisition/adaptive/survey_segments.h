#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "base/request.h"

namespace ionpilot {

/// Survey scans that each cover a part of a range, and together all of it. A scan shows only what lies within
/// a fixed factor of its highest peak, so away from the few dominant ions a part shows much that the whole
/// hides.
[[nodiscard]] inline std::vector<Request> survey_segments(const Request& whole, int count) {
    // An envelope at an edge is whole in one of the two.
    constexpr Mz overlap = 3;
    const MzRange range = whole.detection.range;
    // Peptides crowd the low end.
    const auto edge = [&](int i) {
        return std::round(range.low *
                          std::pow(range.high / range.low, std::pow(static_cast<double>(i) / count, 1.25)));
    };
    std::vector<Request> segments(static_cast<std::size_t>(count), whole);
    for (int i = 0; i < count; ++i) {
        segments[i].detection.range = {i == 0 ? range.low : std::max(edge(i), range.low),
                                       std::min(edge(i + 1) + overlap, range.high)};
    }
    return segments;
}

}  // namespace ionpilot
