#include "survey/survey_analyser.h"

#include <algorithm>
#include <vector>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "drawn_scan.h"
#include "support/allocation_counter.h"

namespace ionpilot {
namespace {

using test::DrawnScan;
using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

MATCHER_P2(IsIon, mono_mz, charge, "") {
    *result_listener << "m/z " << arg.mono_mz << " at charge " << arg.charge;
    return arg.charge == charge && std::abs(error_ppm(arg.mono_mz, mono_mz)) < 2;
}

std::vector<Envelope> envelopes_of(SurveyAnalyser& analyser, DrawnScan scan) {
    const auto envelopes = analyser.analyse(scan.view());
    return {envelopes.begin(), envelopes.end()};
}

/// With no scan before it.
std::vector<Envelope> envelopes_of(const DrawnScan& scan) {
    static SurveyAnalyser analyser;
    analyser.reset();
    return envelopes_of(analyser, scan);
}

RC_GTEST_PROP(Envelopes, OfALonePeptideAreThatPeptideAtAnyMassAndCharge, ()) {
    const Charge charge = *rc::gen::resize(100, rc::gen::inRange(1, max_envelope_charge + 1));
    const Mz mono_mz = *rc::gen::resize(100, rc::gen::inRange(300'000, 2'000'000)) / 1000.0;
    const auto envelopes = envelopes_of(DrawnScan().peptide(mono_mz, charge, 1e6));
    RC_ASSERT(envelopes.size() == 1U);
    RC_ASSERT(envelopes[0].charge == charge);
    RC_ASSERT(std::abs(error_ppm(envelopes[0].mono_mz, mono_mz)) < 1);
    RC_ASSERT(std::abs(envelopes[0].intensity / 1e6 - 1) < 0.01);
    RC_ASSERT(envelopes[0].fit > 0.99F);
}

TEST(Envelopes, NameTheirMostIntenseIsotope) {
    const auto envelopes = envelopes_of(DrawnScan().ladder(900, 3, {6800, 10'000, 8000, 4500, 2000}));
    ASSERT_THAT(envelopes, ElementsAre(IsIon(900, 3)));
    EXPECT_NEAR(envelopes[0].apex_mz, 900.33445, 1e-5);
    EXPECT_EQ(envelopes[0].apex_isotope, 1);
    EXPECT_EQ(envelopes[0].apex_intensity, 10'000);
    EXPECT_EQ(envelopes[0].intensity, 31'300);
    EXPECT_EQ(envelopes[0].peaks, 5);
}

TEST(Envelopes, AreFoundFromTwoWeakPeaks) {
    EXPECT_THAT(envelopes_of(DrawnScan().noise(500, 1).ladder(612.33, 2, {2600, 1600})),
                Contains(IsIon(612.33, 2)));
}

TEST(Envelopes, HaveTheirMonoisotopeInferredWhenItIsTooFaintToShow) {
    const auto envelopes = envelopes_of(DrawnScan().peptide(1200.6, 6, 1e5, 2500));
    ASSERT_THAT(envelopes, ElementsAre(IsIon(1200.6, 6)));
    EXPECT_EQ(envelopes[0].peaks, envelopes[0].isotopes - 1);
}

TEST(Envelopes, FitPeptidesRichInSulfurWithoutASecondCall) {
    const IsotopePattern shares =
        isotope_pattern({.carbon = 55, .hydrogen = 90, .nitrogen = 16, .oxygen = 19, .sulfur = 4});
    std::vector<double> heights(8);
    for (std::size_t i = 0; i < heights.size(); ++i) heights[i] = 1e7 * shares[i];
    EXPECT_THAT(envelopes_of(DrawnScan().ladder(704.28, 2, heights)), ElementsAre(IsIon(704.28, 2)));
}

TEST(Envelopes, AreSeparatedWhenTheirPeaksInterleave) {
    EXPECT_THAT(
        envelopes_of(DrawnScan().peptide(700.35, 2, 1e6).peptide(700.52, 3, 4e5).peptide(700.41, 2, 1e5)),
        UnorderedElementsAre(IsIon(700.35, 2), IsIon(700.52, 3), IsIon(700.41, 2)));
}

TEST(Envelopes, DivideAPeakThatTheyShare) {
    const auto envelopes = envelopes_of(DrawnScan().peptide(650, 2, 1e6).peptide(650 + isotope_step, 3, 1e6));
    ASSERT_THAT(envelopes, UnorderedElementsAre(IsIon(650, 2), IsIon(650 + isotope_step, 3)));
    for (const Envelope& envelope : envelopes) EXPECT_NEAR(envelope.intensity, 1e6, 1.5e5);
}

TEST(Envelopes, OfOneChargeAreSeparatedWhenOneStartsOnTheOthersTail) {
    for (const int steps : {2, 3, 4}) {
        const Mz second = 600 + steps * isotope_spacing(2);
        EXPECT_THAT(envelopes_of(DrawnScan().peptide(600, 2, 1e6).peptide(second, 2, 1e6)),
                    UnorderedElementsAre(IsIon(600, 2), IsIon(second, 2)))
            << steps;
    }
}

TEST(Envelopes, DoNotStartAtAStrayPeakOneStepBelow) {
    EXPECT_THAT(envelopes_of(DrawnScan().peptide(800, 2, 1e6).peak(800 - isotope_spacing(2), 4e4)),
                ElementsAre(IsIon(800, 2)));
}

TEST(Envelopes, AreNotMadeOfSideLobes) {
    EXPECT_THAT(envelopes_of(DrawnScan().peptide(800, 2, 1e7).peptide(800.03, 2, 1e5)),
                ElementsAre(IsIon(800, 2)));
}

TEST(Envelopes, AreSeldomMadeOfNoise) {
    EXPECT_LT(envelopes_of(DrawnScan().noise(2000, 7)).size(), 2000 / 25);
}

TEST(Envelopes, AreFoundInAProfileScan) {
    test::DrawnProfile profile({749, 753}, 0.003);
    profile.peak(750, 0.012, 1000).peak(750.5017, 0.012, 810).peak(751.003, 0.012, 380);
    SurveyAnalyser analyser;
    const auto envelopes = analyser.analyse({.header = {.profile = true}, .peaks = profile.peaks()});
    ASSERT_EQ(envelopes.size(), 1);
    EXPECT_THAT(envelopes[0], IsIon(750, 2));
}

TEST(Envelopes, AreNotCalledAtLowResolution) {
    DrawnScan stated = DrawnScan().peptide(600, 1, 1e6);
    stated.header.analyser = Analyser::ion_trap;
    EXPECT_THAT(envelopes_of(stated), IsEmpty());

    DrawnScan unstated;
    unstated.header.analyser = Analyser::unknown;
    Random random(3);
    for (int mz = 400; mz < 1400; ++mz) unstated.peak(mz + random.uniform(0, 0.3), 1000 * (3 - mz % 3));
    EXPECT_THAT(envelopes_of(unstated), IsEmpty());
}

TEST(Envelopes, ComeFromTheStrongestPeaksOfAScanWithTooMany) {
    SurveyAnalyser analyser({.max_peaks = 30});
    const auto envelopes = envelopes_of(analyser, DrawnScan().noise(5000, 2).peptide(1500.7, 2, 1e6));
    EXPECT_THAT(envelopes, Contains(IsIon(1500.7, 2)));
    EXPECT_LE(envelopes.size(), 10);
}

TEST(Envelopes, ComeFromTheStrongestPeaksOfACrowdWhichAllCountInPurity) {
    DrawnScan scan = DrawnScan().ladder(600, 2, {10'000, 6500, 2500}).ladder(900, 2, {10, 9, 5});
    for (int i = 0; i < 1000; ++i) scan.peak(592.205 + 0.01 * i, 20);
    SurveyAnalyser analyser;
    const auto envelopes = envelopes_of(analyser, scan);
    ASSERT_THAT(envelopes.at(0), IsIon(600, 2));
    EXPECT_THAT(envelopes, Contains(IsIon(900, 2)));
    EXPECT_NEAR(analyser.purity(envelopes[0], {599.9, 600.1}), 10'000.0 / (10'000 + 20 * 20), 0.005);
}

/// A 3+ peptide at m/z 800 whose monoisotope has dropped out, which alone reads as one a dalton heavier.
DrawnScan without_monoisotope() {
    return DrawnScan().ladder(800 + isotope_spacing(3), 3, {2000, 1900, 1200}).peak(790, 600);
}

TEST(PrecedingScans, SettleAMonoisotopeThatOneScanLeavesInDoubt) {
    ASSERT_THAT(envelopes_of(without_monoisotope()), ElementsAre(IsIon(800 + isotope_spacing(3), 3)));
    SurveyAnalyser analyser;
    envelopes_of(analyser, DrawnScan().peptide(800, 3, 1e5));
    const auto envelopes = envelopes_of(analyser, without_monoisotope());
    ASSERT_THAT(envelopes, ElementsAre(IsIon(800, 3)));
    EXPECT_EQ(envelopes[0].scans, 2);
}

TEST(PrecedingScans, GiveWayToClearEvidence) {
    SurveyAnalyser analyser;
    for (int i = 0; i < 5; ++i) envelopes_of(analyser, without_monoisotope());
    EXPECT_THAT(envelopes_of(analyser, DrawnScan().peptide(800, 3, 1e5)), ElementsAre(IsIon(800, 3)));
}

TEST(PrecedingScans, CountOnlyAtTheSameVoltageAndWhileRecent) {
    SurveyAnalyser analyser;
    const auto scans_showing = [&](float volts, RunTime time_s) {
        DrawnScan scan = DrawnScan().peptide(800, 3, 1e5);
        scan.header.faims_volts = volts;
        scan.header.time_s = time_s;
        return int{envelopes_of(analyser, scan).at(0).scans};
    };
    EXPECT_EQ(scans_showing(-45, 1), 1);
    EXPECT_EQ(scans_showing(-65, 2), 1);
    EXPECT_EQ(scans_showing(-45, 3), 2);
    EXPECT_EQ(scans_showing(-65, 4), 2);
    EXPECT_EQ(scans_showing(-65, 100), 1);
}

TEST(PrecedingScans, AreNotDisplacedByIonTrapSurveys) {
    SurveyAnalyser analyser;
    DrawnScan trap = DrawnScan().noise(100, 1);
    trap.header.analyser = Analyser::ion_trap;
    envelopes_of(analyser, DrawnScan().peptide(800, 3, 1e5));
    envelopes_of(analyser, trap);
    EXPECT_EQ(envelopes_of(analyser, DrawnScan().peptide(800, 3, 1e5)).at(0).scans, 2);
}

TEST(PrecedingScans, LeaveNoTraceAfterAReset) {
    const DrawnScan scan = DrawnScan().noise(1500, 5).peptide(800, 3, 1e5);
    SurveyAnalyser analyser;
    const auto first = envelopes_of(analyser, scan);
    envelopes_of(analyser, DrawnScan().noise(4000, 6).peptide(800, 3, 1e5));
    analyser.reset();
    EXPECT_EQ(envelopes_of(analyser, scan), first);
}

TEST(Purity, IsTheEnvelopesShareOfTheWindow) {
    SurveyAnalyser analyser;
    const Envelope envelope =
        envelopes_of(analyser,
                     DrawnScan().ladder(600, 2, {10'000, 6500, 2500}).peak(600.21, 3500).peak(603, 9e4))
            .at(0);
    EXPECT_FLOAT_EQ(analyser.purity(envelope, MzRange::around(600, 1.4)), 16'500.0F / 20'000);
    EXPECT_FLOAT_EQ(analyser.purity(envelope, MzRange::around(600, 0.3)), 1);
    EXPECT_FLOAT_EQ(analyser.purity(envelope, MzRange::around(603, 1)), 0);
    EXPECT_FLOAT_EQ(analyser.purity(envelope, MzRange::around(900, 1)), 0);
}

TEST(Purity, CountsOnlyTheEnvelopesPartOfASharedPeak) {
    SurveyAnalyser analyser;
    const Envelope envelope =
        envelopes_of(analyser, DrawnScan().ladder(600, 2, {10'000, 6500, 2500 + 6000, 600})).at(0);
    EXPECT_NEAR(analyser.purity(envelope, {599.9, 601.1}), 19'000.0 / 25'000, 0.02);
}

class CalledPrecursors : public testing::Test {
protected:
    void SetUp() override {
        envelopes_of(analyser,
                     DrawnScan().peptide(800, 3, 1e5).peptide(800.13, 2, 1e6).peptide(800.22, 2, 3e5));
    }

    [[nodiscard]] PrecursorCalls call(const Precursor& precursor) const {
        return analyser.call_precursors({.level = 2, .precursors = {precursor}});
    }

    SurveyAnalyser analyser;
    Mz second_isotope = 800 + isotope_spacing(3);
    MzRange window = MzRange::around(second_isotope, 2);
};

TEST_F(CalledPrecursors, CorrectTheIsotopeAndChargeAndListTheRestByShare) {
    const PrecursorCalls calls = call({.mz = second_isotope, .charge = 2, .isolation = window});
    ASSERT_THAT(calls, ElementsAre(IsIon(800, 3), IsIon(800.13, 2), IsIon(800.22, 2)));
    EXPECT_TRUE(calls[0].targeted);
    EXPECT_FALSE(calls[1].targeted);
    EXPECT_NEAR(calls[0].share + calls[1].share + calls[2].share, 1, 1e-5);
    EXPECT_NEAR(calls[1].share / calls[2].share, 1e6 / 3e5, 0.01);
}

TEST_F(CalledPrecursors, NeedOnlyASelectedMzOrAWindow) {
    EXPECT_THAT(call({.mz = second_isotope}).front(), IsIon(800, 3));
    EXPECT_THAT(call({.mz = 800.33}).front(), IsIon(800, 3));
    EXPECT_THAT(call({.isolation = window}).front(), IsIon(800, 3));
    EXPECT_THAT(call({}), IsEmpty());
    EXPECT_THAT(analyser.call_precursors({.level = 2}), IsEmpty());
}

TEST_F(CalledPrecursors, HaveNoTargetWhenNoEnvelopeHasTheSelectedIon) {
    const PrecursorCalls calls = call({.mz = 800.45, .isolation = window});
    ASSERT_THAT(calls, ElementsAre(IsIon(800.13, 2), IsIon(800.22, 2), IsIon(800, 3)));
    EXPECT_FALSE(calls[0].targeted);
}

TEST_F(CalledPrecursors, FindATargetThatHasFadedSinceAnEarlierSurvey) {
    envelopes_of(analyser, DrawnScan().peptide(800.13, 2, 1e6));
    EXPECT_THAT(call({.mz = second_isotope, .isolation = window}),
                ElementsAre(IsIon(800, 3), IsIon(800.13, 2)));
}

TEST_F(CalledPrecursors, AreTheLargestSharesOfAWideWindow) {
    DrawnScan scan;
    for (int i = 0; i < 9; ++i) scan.peptide(500 + 5 * i, 2, 1e5 * (1 + i * 4 % 9));
    envelopes_of(analyser, scan);
    EXPECT_THAT(call({.isolation = {490, 557}}), ElementsAre(IsIon(510, 2), IsIon(520, 2), IsIon(530, 2),
                                                             IsIon(540, 2), IsIon(505, 2), IsIon(515, 2)));
}

TEST_F(CalledPrecursors, ComeFromTheLastSurveyThatScannedTheirRange) {
    for (int part = 0; part < 4; ++part) {
        DrawnScan scan = DrawnScan().peptide(500, 2, 1e6);
        scan.header.range = {400, 600};
        envelopes_of(analyser, scan);
    }
    EXPECT_THAT(call({.mz = second_isotope, .isolation = window}),
                ElementsAre(IsIon(800, 3), IsIon(800.13, 2), IsIon(800.22, 2)));
}

TEST_F(CalledPrecursors, ComeFromTheSurveyAtTheirOwnVoltage) {
    analyser.reset();
    for (const Charge charge : {2, 3}) {
        DrawnScan scan = DrawnScan().peptide(700, charge, 1e6);
        scan.header.faims_volts = -20.0F * static_cast<float>(charge);
        envelopes_of(analyser, scan);
    }
    EXPECT_THAT(analyser.call_precursors({.level = 2, .faims_volts = -40, .precursors = {{.mz = 700}}}),
                ElementsAre(IsIon(700, 2)));
}

RC_GTEST_PROP(SurveyAnalyser, GivesSoundEnvelopesForAnyValidScan, (std::uint64_t seed)) {
    static SurveyAnalyser analyser({.max_peaks = 200});
    Random random(seed);
    std::vector<Mz> mz{std::exp(random.uniform(-3, 11))};
    std::vector<float> intensity{1};
    const double octaves = random.below(2) == 0 ? 3 : 127;
    for (std::uint64_t count = random.below(400); count > 0; --count) {
        const auto charge = static_cast<Charge>(random.below(10));
        mz.push_back(mz.back() + (charge == 0 ? 1e-4 : isotope_spacing(charge)));
        intensity.push_back(
            random.below(9) == 0 ? 0 : static_cast<float>(std::exp2(random.uniform(-octaves, octaves))));
    }
    for (const Envelope& envelope :
         analyser.analyse({.header = {.analyser = Analyser::tof}, .peaks = {mz, intensity}})) {
        RC_ASSERT(envelope.charge >= 1 && envelope.charge <= max_envelope_charge);
        RC_ASSERT(envelope.mono_mz > 0 && envelope.mono_mz <= envelope.apex_mz);
        RC_ASSERT(std::isfinite(envelope.intensity) && envelope.intensity >= envelope.apex_intensity);
        RC_ASSERT(envelope.fit >= 0 && envelope.fit <= 1 && envelope.peaks >= 2);
        const float purity = analyser.purity(envelope, MzRange::around(envelope.apex_mz, 2));
        RC_ASSERT(purity >= 0 && purity <= 1);
    }
}

TEST(SurveyAnalyser, AllocatesNothingAfterItIsMade) {
    SurveyAnalyser analyser({.max_peaks = 500});
    DrawnScan drawn = DrawnScan().noise(3000, 1).peptide(800, 3, 1e6);
    const Scan scan = drawn.view();
    test::DrawnProfile profile({749, 751}, 0.003);
    profile.peak(750, 0.012, 1000);
    float purity = 0;
    PrecursorCalls calls;
    const auto work = [&] {
        analyser.analyse({});
        analyser.analyse({.header = {.profile = true}, .peaks = profile.peaks()});
        purity = analyser.purity(analyser.analyse(scan).front(), MzRange::around(800, 2));
        calls = analyser.call_precursors({.level = 2, .precursors = {{.mz = 800}}});
    };
    EXPECT_EQ(test::count_allocations(work), 0);
    EXPECT_GT(purity, 0.9);
    EXPECT_THAT(calls, Contains(IsIon(800, 3)));
}

}  // namespace
}  // namespace ionpilot
