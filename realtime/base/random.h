#pragma once

#include <cstdint>

namespace ionpilot {

/// A bijection that spreads every input bit over the output (the SplitMix64 finaliser).
[[nodiscard]] constexpr std::uint64_t mix_bits(std::uint64_t x) noexcept {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

/// SplitMix64. Unlike the standard distributions, it gives the same values with every standard library.
class Random {
public:
    explicit constexpr Random(std::uint64_t seed) noexcept : state_(mix_bits(seed)) {}

    constexpr std::uint64_t next() noexcept { return mix_bits(state_ += 0x9e3779b97f4a7c15); }
    /// In [0, 1).
    constexpr double uniform() noexcept { return static_cast<double>(next() >> 11) * 0x1p-53; }
    constexpr double uniform(double low, double high) noexcept { return low + (high - low) * uniform(); }
    /// In [0, count).
    constexpr std::uint64_t below(std::uint64_t count) noexcept { return next() % count; }

private:
    std::uint64_t state_;
};

}  // namespace ionpilot
