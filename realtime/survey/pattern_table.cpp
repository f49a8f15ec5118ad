#include "survey/pattern_table.h"

#include <cmath>

namespace ionpilot {

PatternTable::PatternTable() : patterns_(static_cast<std::size_t>(max_mass / mass_step) + 1) {
    constexpr double least_share = 1e-12;
    Mass mass = mass_step / 2;
    for (ExpectedPattern& pattern : patterns_) {
        const IsotopePattern shares = isotope_pattern(averagine(mass));
        pattern.apex = static_cast<int>(std::ranges::max_element(shares) - shares.begin());
        pattern.levels.fill(static_cast<float>(std::log2(least_share)));
        for (std::size_t i = 0; i < shares.size(); ++i) {
            const double share = std::max(shares[i], least_share);
            pattern.shares[i] = static_cast<float>(share);
            pattern.levels[ExpectedPattern::margin + i] = static_cast<float>(std::log2(share));
        }
        mass += mass_step;
    }
}

}  // namespace ionpilot
