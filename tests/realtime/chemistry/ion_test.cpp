#include "chemistry/ion.h"

#include <gtest/gtest.h>

#include "chemistry/residue.h"

namespace ionpilot {
namespace {

TEST(Mass, FollowsFromMzAndCharge) {
    EXPECT_NEAR(neutral_mass(750.0, 2), 1497.985448, 2e-6);
    EXPECT_NEAR(mz_of(1497.985448, 2), 750.0, 1e-6);
}

TEST(Mass, IsotopeSpacingGivesTheCharge) {
    EXPECT_NEAR(isotope_spacing(3), 0.3345, 5e-5);
}

TEST(Mass, ErrorsAndTolerancesAreInPartsPerMillion) {
    EXPECT_NEAR(error_ppm(1000.0015, 1000), 1.5, 1e-6);
    EXPECT_DOUBLE_EQ(Tolerance::ppm(5).at(2000), 0.01);
    EXPECT_DOUBLE_EQ(Tolerance::dalton(0.5).at(2000), 0.5);
}

TEST(Mass, ResolvingPowerIsMassOverPeakWidth) {
    EXPECT_DOUBLE_EQ(resolving_power(1000, 0.005), 200'000);
}

TEST(Mass, PeptidesWeighWhatPyteomicsCalculates) {
    EXPECT_NEAR(peptide_mass("ACDEFGHIKLMNPQRSTVWY"), 2394.124907, 1e-5);
    EXPECT_NEAR(peptide_mass("UO"), 406.111927, 1e-5);
    for (const char ambiguous : {'B', 'X', 'Z', '*'}) EXPECT_EQ(residue_mass(ambiguous), 0);
}

TEST(Ions, OfAspvHaveTheirTextbookMasses) {
    const Mass as = residue_mass('A') + residue_mass('S');
    const Mass pv = residue_mass('P') + residue_mass('V');
    EXPECT_NEAR(mz_of(peptide_mass("ASPV"), 1), 373.2082, 5e-5);
    EXPECT_NEAR(IonChannel{IonSeries::y}.mz(pv), 215.1390, 5e-5);
    EXPECT_NEAR(IonChannel{IonSeries::z_dot}.mz(pv), 199.1203, 5e-5);
    EXPECT_NEAR(IonChannel{IonSeries::a}.mz(as), 131.0815, 5e-5);
    EXPECT_NEAR(IonChannel{IonSeries::b}.mz(as), 159.0764, 5e-5);
    EXPECT_NEAR(IonChannel{IonSeries::c}.mz(as), 176.1030, 5e-5);
    EXPECT_NEAR((IonChannel{IonSeries::y, 2}.mz(pv)), 108.0731, 5e-5);
}

TEST(Ions, LoseWaterAmmoniaAndPhosphoricAcid) {
    const auto lost = [](NeutralLoss loss) {
        return IonChannel{IonSeries::y}.mz(500) - IonChannel{IonSeries::y, 1, loss}.mz(500);
    };
    EXPECT_NEAR(lost(NeutralLoss::water), 18.010565, 1e-6);
    EXPECT_NEAR(lost(NeutralLoss::ammonia), 17.026549, 1e-6);
    EXPECT_NEAR(lost(NeutralLoss::phosphate), 97.976896, 1e-6);
}

}  // namespace
}  // namespace ionpilot
