#include "scoring/spectrum.h"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "scoring/fast_math.h"
#include "scoring/resolution.h"
#include "support/drawn_spectrum.h"

namespace ionpilot {
namespace {

using test::DrawnSpectrum;

TEST(FastMath, KeepsItsStatedAccuracy) {
    for (int step = -600; step <= 600; ++step) {
        const float x = static_cast<float>(step) / 10.1F;
        EXPECT_NEAR(fast_log(std::exp(x)), x, 0.001);
        EXPECT_NEAR(fast_exp(x) / std::exp(x), 1, 0.003);
        EXPECT_NEAR(softplus(x), std::log1p(std::exp(x)), 0.02);
    }
}

TEST(Spectrum, DropsIsotopePeaksAndKeepsTheChargeTheyShow) {
    DrawnSpectrum drawn;
    drawn.peak(600, 100).peak(600.50168, 60).peak(601.00335, 20).peak(700, 100).peak(701.00335, 35);
    drawn.peak(800, 10).peak(801.00335, 100);  // Far too intense for an isotope.
    Spectrum spectrum;
    spectrum.prepare(drawn.scan(), Tolerance::ppm(20), {}, {});
    std::vector<std::pair<int, Charge>> peaks;
    peaks.reserve(spectrum.size());
    for (std::size_t i = 0; i < spectrum.size(); ++i)
        peaks.emplace_back(static_cast<int>(spectrum.mz()[i]), spectrum.charge()[i]);
    EXPECT_THAT(peaks, testing::ElementsAre(std::pair(600, 2), std::pair(700, 1), std::pair(800, 0),
                                            std::pair(801, 0)));
}

TEST(Spectrum, LeavesOutThePrecursorAndAppliesTheCalibration) {
    Spectrum spectrum;
    const MzRange precursor{499, 501};
    spectrum.prepare(DrawnSpectrum().peak(500, 9).peak(1000.01, 1).scan(), Tolerance::ppm(20),
                     {.offset_ppm = 10}, {&precursor, 1});
    ASSERT_EQ(spectrum.size(), 1);
    EXPECT_NEAR(spectrum.mz()[0], 1000, 1e-4);
}

TEST(Spectrum, KeepsTheMostIntenseOfManyPeaks) {
    DrawnSpectrum drawn;
    drawn.noise(20'000).peak(1600, 1e4);
    Spectrum spectrum;
    spectrum.prepare(drawn.scan(), Tolerance::dalton(0.5), {}, {});
    ASSERT_EQ(spectrum.size(), Spectrum::max_peaks);
    EXPECT_EQ(spectrum.mz().back(), 1600);
    EXPECT_NEAR(spectrum.log_rank().back(), 0, 0.001);
    EXPECT_THAT(spectrum.intensity(), testing::Each(testing::Gt(170 / 1e4)));
}

RC_GTEST_PROP(Spectrum, FindsTheNearestPeakWithinToleranceWhateverItHeldBefore, (std::uint64_t seed)) {
    static Spectrum spectrum;
    const Tolerance tolerance = *rc::gen::element(Tolerance::ppm(5), Tolerance::ppm(20), Tolerance::ppm(1000),
                                                  Tolerance::dalton(0.5));
    Random random(seed);
    DrawnSpectrum drawn;
    for (int i = 0; i < 60; ++i) drawn.peak(random.uniform(900, 930), 1);
    spectrum.prepare(drawn.scan(), tolerance, {}, {});
    for (int i = 0; i < 200; ++i) {
        const auto mz = static_cast<float>(random.uniform(900, 930));
        const auto distance = [&](float peak) { return std::abs(peak - mz); };
        const float nearest = distance(std::ranges::min(spectrum.mz(), {}, distance));
        const std::size_t mark =
            spectrum.cells()[static_cast<std::size_t>(mz * spectrum.cells_per_thomson())];
        RC_ASSERT(mark <= spectrum.size());
        if (nearest > spectrum.tolerance_at(mz)) continue;
        RC_ASSERT(mark > 0U);
        RC_ASSERT(distance(spectrum.mz()[spectrum.nearest_from(mark - 1, mz)]) <= nearest + 1e-4F);
    }
}

TEST(AutomaticTolerance, GoesByTheAnalyserAndElseByThePeaks) {
    const Alphabet alphabet({}, {});
    const Peptide peptide = alphabet.parse("LVNEALTEFAVEAK");
    const auto tolerance = [&](Analyser analyser, Mz jitter) {
        DrawnSpectrum drawn;
        drawn.ladder(alphabet, peptide, {test::b_ions, test::y_ions}, jitter).noise(50).header.analyser =
            analyser;
        return automatic_fragment_tolerance(drawn.scan());
    };
    EXPECT_EQ(tolerance(Analyser::ion_trap, 0), Tolerance::dalton(0.5));
    EXPECT_EQ(tolerance(Analyser::orbitrap, 0.2), Tolerance::ppm(20));
    EXPECT_EQ(tolerance(Analyser::unknown, 0.002), Tolerance::ppm(20));
    EXPECT_EQ(tolerance(Analyser::unknown, 0.15), Tolerance::dalton(0.5));
}

}  // namespace
}  // namespace ionpilot
