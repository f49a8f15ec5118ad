#pragma once

#include <array>
#include <cstddef>

#include "base/units.h"

namespace ionpilot {

/// Atoms of each element. The counts need not be whole, as those of an average molecule are not.
struct Composition {
    double carbon = 0;
    double hydrogen = 0;
    double nitrogen = 0;
    double oxygen = 0;
    double sulfur = 0;
};

/// The share of all molecules that carry 0, 1, 2... extra neutrons. It misses under 0.1% up to 20 kDa.
using IsotopePattern = std::array<double, 28>;

/// The mean distance between a peptide's isotope peaks. Nitrogen and sulfur make it less than carbon's.
inline constexpr Mass averagine_step = 1.00287;

/// The average peptide of a monoisotopic mass, by Senko's averagine residue.
[[nodiscard]] Composition averagine(Mass mass) noexcept;

/// At natural abundances.
[[nodiscard]] IsotopePattern isotope_pattern(const Composition& composition) noexcept;

}  // namespace ionpilot
