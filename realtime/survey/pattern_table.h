#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "chemistry/averagine.h"

namespace ionpilot {

/// Averagine's isotope pattern at one mass, in the forms that fitting reads.
struct ExpectedPattern {
    static constexpr int isotopes = std::tuple_size_v<IsotopePattern>;
    /// `levels` runs this far beyond the pattern on both sides, so that several may be loaded at once.
    static constexpr int margin = 4;

    /// The binary logarithms of the shares from `isotope` on. Outside the pattern they are far below any
    /// peak.
    [[nodiscard]] const float* levels_from(int isotope) const noexcept { return &levels[margin + isotope]; }

    int apex = 0;  ///< The most abundant isotope.
    std::array<float, isotopes + 2 * margin> levels{};
    std::array<float, isotopes> shares{};
};

/// Averagine patterns by mass, computed once.
class PatternTable {
public:
    static constexpr float max_mass = 20'000;

    PatternTable();

    /// Beyond `max_mass`, the heaviest.
    [[nodiscard]] const ExpectedPattern& at(float mass) const noexcept {
        return patterns_[static_cast<int>(std::min(max_mass, mass) / mass_step)];
    }

private:
    static constexpr float mass_step = 64;

    std::vector<ExpectedPattern> patterns_;
};

}  // namespace ionpilot
