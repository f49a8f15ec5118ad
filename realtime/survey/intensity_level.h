#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace ionpilot {

/// The binary logarithm of a positive intensity to within 0.05, read from its bits.
[[nodiscard]] inline float intensity_level(float intensity) noexcept {
    return static_cast<float>(std::bit_cast<std::int32_t>(intensity)) * 0x1p-23F - 126.957F;
}

/// std::max for intensities. Compared as integers they need no branch, which here could not be predicted.
[[nodiscard]] inline float stronger(float a, float b) noexcept {
    return std::bit_cast<float>(std::max(std::bit_cast<std::int32_t>(a), std::bit_cast<std::int32_t>(b)));
}

/// `condition ? a : b` without a branch.
[[nodiscard]] inline float either(bool condition, float a, float b) noexcept {
    const std::int32_t mask = -static_cast<std::int32_t>(condition);
    return std::bit_cast<float>((std::bit_cast<std::int32_t>(a) & mask) |
                                (std::bit_cast<std::int32_t>(b) & ~mask));
}

inline constexpr std::size_t intensity_grades = 2048;

/// One of `intensity_grades` steps, eight to each doubling, so that counting can stand in for sorting.
[[nodiscard]] inline std::uint32_t intensity_grade(float intensity) noexcept {
    return (std::bit_cast<std::uint32_t>(intensity) >> 20) % intensity_grades;
}

[[nodiscard]] inline float least_intensity_of(std::uint32_t grade) noexcept {
    return std::bit_cast<float>(grade << 20);
}

}  // namespace ionpilot
