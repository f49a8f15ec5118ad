#include "chemistry/averagine.h"

#include <algorithm>
#include <cmath>

namespace ionpilot {
namespace {

/// An element's natural abundances by extra neutrons.
using Abundances = std::array<double, 5>;

constexpr Abundances carbon_isotopes{0.9893, 0.0107};
constexpr Abundances hydrogen_isotopes{0.999885, 0.000115};
constexpr Abundances nitrogen_isotopes{0.99636, 0.00364};
constexpr Abundances oxygen_isotopes{0.99757, 0.00038, 0.00205};
constexpr Abundances sulfur_isotopes{0.9499, 0.0075, 0.0425, 0, 0.0001};

/// The abundances as a polynomial p, raised to a real power n. For q = p^n, p q' = n p' q, which gives each
/// coefficient of q from those before it.
IsotopePattern pattern_of_element(const Abundances& p, double atoms) noexcept {
    IsotopePattern q{std::pow(p[0], atoms)};
    for (std::size_t k = 1; k < q.size(); ++k) {
        for (std::size_t j = 1; j <= std::min(k, p.size() - 1); ++j) {
            q[k] += (atoms * static_cast<double>(j) - static_cast<double>(k - j)) * p[j] * q[k - j];
        }
        q[k] /= static_cast<double>(k) * p[0];
    }
    return q;
}

IsotopePattern convolve_patterns(const IsotopePattern& a, const IsotopePattern& b) noexcept {
    IsotopePattern product{};
    for (std::size_t k = 0; k < product.size(); ++k) {
        for (std::size_t j = 0; j <= k; ++j) product[k] += a[j] * b[k - j];
    }
    return product;
}

}  // namespace

Composition averagine(Mass mass) noexcept {
    const double residues = mass / 111.0543;
    return {.carbon = 4.9384 * residues,
            .hydrogen = 7.7583 * residues,
            .nitrogen = 1.3577 * residues,
            .oxygen = 1.4773 * residues,
            .sulfur = 0.0417 * residues};
}

IsotopePattern isotope_pattern(const Composition& composition) noexcept {
    IsotopePattern pattern = pattern_of_element(carbon_isotopes, composition.carbon);
    pattern = convolve_patterns(pattern, pattern_of_element(hydrogen_isotopes, composition.hydrogen));
    pattern = convolve_patterns(pattern, pattern_of_element(nitrogen_isotopes, composition.nitrogen));
    pattern = convolve_patterns(pattern, pattern_of_element(oxygen_isotopes, composition.oxygen));
    pattern = convolve_patterns(pattern, pattern_of_element(sulfur_isotopes, composition.sulfur));
    // A fraction of an atom can take the far tail just below zero.
    for (double& share : pattern) share = std::max(share, 0.0);
    return pattern;
}

}  // namespace ionpilot
