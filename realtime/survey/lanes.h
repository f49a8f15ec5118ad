#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace ionpilot {

/// Four values worked on at once. Every 64-bit CPU has registers this wide, so the compiler's own vectors
/// serve without dispatch and give the same results everywhere.
inline constexpr int lane_count = 4;
using Lanes = float __attribute__((vector_size(lane_count * sizeof(float))));
using IntLanes = std::int32_t __attribute__((vector_size(lane_count * sizeof(std::int32_t))));

[[nodiscard]] inline Lanes load_lanes(const float* values) noexcept {
    Lanes lanes;
    std::memcpy(&lanes, values, sizeof lanes);
    return lanes;
}

[[nodiscard]] inline Lanes larger(Lanes a, Lanes b) noexcept {
    return a > b ? a : b;
}
[[nodiscard]] inline Lanes smaller(Lanes a, Lanes b) noexcept {
    return a < b ? a : b;
}

[[nodiscard]] inline float largest(Lanes a) noexcept {
    return std::max(std::max(a[0], a[1]), std::max(a[2], a[3]));
}

}  // namespace ionpilot
