#pragma once

#include <cstdint>

namespace ionpilot {

using Mz = double;       ///< Thomson.
using Mass = double;     ///< Dalton; neutral and monoisotopic unless a name says otherwise.
using Charge = int;      ///< A count of charges, positive in either polarity; 0 means unknown.
using Seconds = double;  ///< A duration.
using RunTime = double;  ///< Seconds since the injection, on the instrument's own clock.

/// A closed interval of m/z. The default one is empty and stands for "not stated".
struct MzRange {
    Mz low = 0;
    Mz high = 0;

    [[nodiscard]] static constexpr MzRange around(Mz centre, Mz width) noexcept {
        return {centre - width / 2, centre + width / 2};
    }
    [[nodiscard]] constexpr bool empty() const noexcept { return high <= low; }
    [[nodiscard]] constexpr bool contains(Mz mz) const noexcept { return low <= mz && mz <= high; }
    [[nodiscard]] constexpr Mz centre() const noexcept { return (low + high) / 2; }
    [[nodiscard]] constexpr Mz width() const noexcept { return high - low; }
    bool operator==(const MzRange&) const = default;
};

/// How far a measured mass or m/z may lie from the expected one, on either side.
struct Tolerance {
    enum class Unit : std::uint8_t { ppm, dalton };

    double value = 0;
    Unit unit = Unit::ppm;

    [[nodiscard]] static constexpr Tolerance ppm(double parts) noexcept { return {parts, Unit::ppm}; }
    [[nodiscard]] static constexpr Tolerance dalton(double mass) noexcept { return {mass, Unit::dalton}; }

    /// The distance allowed on one side of `expected`, in the unit of `expected`.
    [[nodiscard]] constexpr double at(double expected) const noexcept {
        return unit == Unit::ppm ? expected * value * 1e-6 : value;
    }
    bool operator==(const Tolerance&) const = default;
};

[[nodiscard]] constexpr double error_ppm(double observed, double theoretical) noexcept {
    return 1e6 * (observed - theoretical) / theoretical;
}

/// Mass over the full width of its peak at half height.
[[nodiscard]] constexpr double resolving_power(Mz mz, Mz full_width) noexcept {
    return mz / full_width;
}

}  // namespace ionpilot
