#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

/// Scores need two or three digits, and the same ones on every machine, which the C library does not promise.
namespace ionpilot {

/// The natural logarithm of a positive number, to within 0.001.
[[nodiscard]] constexpr float fast_log(float x) noexcept {
    const auto bits = std::bit_cast<std::int32_t>(x);
    const float m = std::bit_cast<float>((bits & 0x007fffff) | 0x3f800000) - 1;
    return static_cast<float>((bits >> 23) - 127) * 0.69314718F +
           m * (0.98633F + m * (-0.40389F + m * 0.11071F));
}

/// e^x to within 0.3%, for x from -80 to 80.
[[nodiscard]] constexpr float fast_exp(float x) noexcept {
    const float biased = x * 1.44269504F + 127;
    const auto whole = static_cast<std::int32_t>(biased);
    const float part = biased - static_cast<float>(whole);
    return std::bit_cast<float>(whole << 23) * (part * (part * 0.33977F + 0.66023F) + 1);
}

inline constexpr float softplus_reach = 5.5451774F;

/// log(1 + e^x), to within 0.02.
[[nodiscard]] inline float softplus(float x) noexcept {
    // Halving x + |x| is the greater of x and 0 without a branch.
    const float distance = std::abs(x);
    const float within = 1 - distance * (1 / softplus_reach);
    const float square = 0.25F * (within + std::abs(within)) * (within + std::abs(within));
    return 0.5F * (x + distance) + 0.69314718F * square * square;
}

}  // namespace ionpilot
