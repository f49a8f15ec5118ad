#pragma once

#include "base/units.h"

namespace ionpilot {

inline constexpr Mass proton_mass = 1.00727646688;
inline constexpr Mass hydrogen_mass = 1.00782503207;
inline constexpr Mass water_mass = 18.0105646837;
inline constexpr Mass ammonia_mass = 17.0265491015;
inline constexpr Mass amino_radical_mass = ammonia_mass - hydrogen_mass;
inline constexpr Mass carbon_monoxide_mass = 27.9949146196;
inline constexpr Mass phosphoric_acid_mass = 97.9768955734;
inline constexpr Mass isotope_step = 1.0033548378;  ///< Carbon 13 less carbon 12.

[[nodiscard]] constexpr Mass neutral_mass(Mz mz, Charge charge) noexcept {
    return charge * (mz - proton_mass);
}

[[nodiscard]] constexpr Mz mz_of(Mass mass, Charge charge) noexcept {
    return mass / charge + proton_mass;
}

[[nodiscard]] constexpr Mz isotope_spacing(Charge charge) noexcept {
    return isotope_step / charge;
}

}  // namespace ionpilot
