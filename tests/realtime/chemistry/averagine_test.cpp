#include "chemistry/averagine.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace ionpilot {
namespace {

/// Adds atoms one at a time, trying every isotope of each.
void add_atoms(IsotopePattern& pattern, int count, const std::vector<double>& abundances) {
    for (int atom = 0; atom < count; ++atom) {
        IsotopePattern next{};
        for (std::size_t had = 0; had < pattern.size(); ++had) {
            for (std::size_t extra = 0; extra < abundances.size() && had + extra < next.size(); ++extra) {
                next[had + extra] += pattern[had] * abundances[extra];
            }
        }
        pattern = next;
    }
}

RC_GTEST_PROP(IsotopePattern, AgreesWithAddingOneAtomAtATime, ()) {
    const int carbon = *rc::gen::inRange(0, 400);
    const int hydrogen = *rc::gen::inRange(0, 600);
    const int nitrogen = *rc::gen::inRange(0, 100);
    const int oxygen = *rc::gen::inRange(0, 120);
    const int sulfur = *rc::gen::inRange(0, 8);
    IsotopePattern expected{1};
    add_atoms(expected, carbon, {0.9893, 0.0107});
    add_atoms(expected, hydrogen, {0.999885, 0.000115});
    add_atoms(expected, nitrogen, {0.99636, 0.00364});
    add_atoms(expected, oxygen, {0.99757, 0.00038, 0.00205});
    add_atoms(expected, sulfur, {0.9499, 0.0075, 0.0425, 0, 0.0001});

    const IsotopePattern pattern =
        isotope_pattern({1.0 * carbon, 1.0 * hydrogen, 1.0 * nitrogen, 1.0 * oxygen, 1.0 * sulfur});
    for (std::size_t i = 0; i < pattern.size(); ++i) RC_ASSERT(std::abs(pattern[i] - expected[i]) < 1e-10);
}

TEST(Averagine, WeighsWhatWasAskedFor) {
    const Composition atoms = averagine(2000);
    EXPECT_NEAR(atoms.carbon * 12 + atoms.hydrogen * 1.007825 + atoms.nitrogen * 14.003074 +
                    atoms.oxygen * 15.994915 + atoms.sulfur * 31.972071,
                2000, 0.01);
}

TEST(Averagine, LosesItsMonoisotopicApexNear1850Dalton) {
    const auto apex = [](Mass mass) {
        const IsotopePattern pattern = isotope_pattern(averagine(mass));
        return std::ranges::max_element(pattern) - pattern.begin();
    };
    EXPECT_EQ(apex(1750), 0);
    EXPECT_EQ(apex(1950), 1);
}

TEST(Averagine, HasSharesThatSumToOneUpTo20Kilodalton) {
    for (const Mass mass : {0.0, 50.0, 700.0, 5000.0, 20'000.0}) {
        const IsotopePattern pattern = isotope_pattern(averagine(mass));
        EXPECT_NEAR(std::accumulate(pattern.begin(), pattern.end(), 0.0), 1, 1e-3) << mass;
        EXPECT_GE(std::ranges::min(pattern), 0) << mass;
    }
}

}  // namespace
}  // namespace ionpilot
