#include <cstdint>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "acquisition/dynamic_exclusion.h"
#include "acquisition/exclusion_list.h"
#include "exclusion_model.h"

namespace ionpilot::test {
namespace {

TEST(ExclusionList, ReleasesAPrecursorWhenItsTimeIsUp) {
    ExclusionList list(10, {});
    list.exclude(750, 2, 30);
    list.release(29.999);
    EXPECT_TRUE(list.contains(750, 2));
    list.release(30);
    EXPECT_FALSE(list.contains(750, 2));
}

TEST(ExclusionList, HasItsOwnToleranceOnEachSideWhateverTheCharge) {
    ExclusionList list(10, {.below = Tolerance::ppm(5), .above = Tolerance::dalton(1.5)});
    list.exclude(1000, 2, 30);
    EXPECT_FALSE(list.contains(999.9949, 2));
    EXPECT_TRUE(list.contains(999.9951, 2));
    EXPECT_TRUE(list.contains(1001.499, 3));
    EXPECT_FALSE(list.contains(1001.501, 2));
}

TEST(ExclusionList, CoversIsotopesAtTheSameChargeOnly) {
    ExclusionList list(10, {.isotopes = 1});
    list.exclude(750, 3, 30);
    EXPECT_TRUE(list.contains(750.3345, 3));
    EXPECT_TRUE(list.contains(749.6655, 3));
    EXPECT_FALSE(list.contains(750.6689, 3));
    EXPECT_FALSE(list.contains(750.3345, 2));
}

TEST(ExclusionList, CoversOtherChargesOnlyWhenAsked) {
    constexpr Mz same_mass_at_three = 500.335759;  // 1497.985448 Da, as 750 at 2+.
    for (const bool other_charges : {false, true}) {
        ExclusionList list(10, {.other_charges = other_charges});
        list.exclude(750, 2, 30);
        EXPECT_EQ(list.contains(same_mass_at_three, 3), other_charges);
    }
}

TEST(ExclusionList, WhenFullGivesUpTheEntryNearestExpiry) {
    ExclusionList list(2, {});
    list.exclude(500, 2, 90);
    list.exclude(600, 2, 10);
    list.exclude(700, 2, 50);
    EXPECT_TRUE(list.contains(500, 2));
    EXPECT_FALSE(list.contains(600, 2));
    EXPECT_TRUE(list.contains(700, 2));
    EXPECT_EQ(list.evicted(), 1);
}

TEST(ExclusionList, IgnoresAnAbsurdMz) {
    ExclusionList list(2, {.isotopes = 2});
    list.exclude(1e300, 2, 10);
    EXPECT_FALSE(list.contains(1e300, 2));
    EXPECT_EQ(list.size(), 0);
}

TEST(DynamicExclusion, CountsOnlyTheRepeatsInsideTheWindow) {
    DynamicExclusion exclusion({.repeat_count = 2, .repeat_window_s = 10});
    for (const RunTime time_s : {0, 11}) {
        exclusion.advance(time_s);
        exclusion.note_fragmented(750, 2);
        EXPECT_FALSE(exclusion.contains(750, 2));
    }
    exclusion.advance(20);
    exclusion.note_fragmented(750, 2);
    exclusion.advance(49);
    EXPECT_TRUE(exclusion.contains(750, 2));
}

RC_GTEST_PROP(DynamicExclusion, AgreesWithBruteForce, (std::uint64_t seed)) {
    Random random(seed);
    const ExclusionSettings settings = random_exclusion(random);
    DynamicExclusion exclusion(settings);
    ExclusionModel model(settings);
    RunTime now = 0;
    for (int step = 0; step < 300; ++step) {
        // Few masses, with errors about the size of the tolerance, so that near misses are common.
        const Charge charge = 1 + static_cast<Charge>(random.below(4));
        const Mass mass = 1000 + 377.7 * static_cast<double>(random.below(6)) +
                          isotope_step * static_cast<double>(random.below(5));
        const Mz mz = mz_of(mass, charge) * (1 + random.uniform(-25e-6, 25e-6));
        exclusion.advance(now += random.uniform(0, 0.1));
        RC_ASSERT(exclusion.contains(mz, charge) == model.contains(mz, charge, now));
        if (random.below(2) == 0) continue;
        exclusion.note_fragmented(mz, charge);
        model.note_fragmented(mz, charge, now);
    }
}

}  // namespace
}  // namespace ionpilot::test
