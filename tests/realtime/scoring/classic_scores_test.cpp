#include "scoring/classic_scores.h"

#include <map>
#include <memory>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "chemistry/residue.h"
#include "support/drawn_spectrum.h"

namespace ionpilot {
namespace {

/// GASVLK with y2 at full height, y3 at a tenth, y4 at a two-hundredth, b2 at a half and one stray peak.
class ClassicScoresOfGasvlk : public testing::Test {
protected:
    ClassicScores scores() {
        drawn.peak(test::b_ions.mz(peptide_mass("GA") - water_mass), 500).peak(555.555, 395);
        for (const auto& [suffix, height] : {std::pair("LK", 1000.0F), {"VLK", 100.0F}, {"SVLK", 5.0F}}) {
            drawn.peak(mz_of(peptide_mass(suffix), 1), height);
        }
        spectrum.prepare(drawn.scan(), Tolerance::ppm(20), {}, {});
        const auto annotator = std::make_unique<Annotator>(alphabet);
        return classic_scores(
            annotator->annotate(alphabet.parse("GASVLK"), 2, spectrum, FragmentModel::of(Activation::hcd)));
    }

    Alphabet alphabet{{}, {}};
    test::DrawnSpectrum drawn;
    Spectrum spectrum;
};

TEST_F(ClassicScoresOfGasvlk, CountSharedPeaksAndTheirIntensity) {
    const ClassicScores result = scores();
    EXPECT_EQ(result.shared_peaks, 4);
    EXPECT_NEAR(result.matched_intensity, 1605.0 / 2000, 1e-5);
}

TEST_F(ClassicScoresOfGasvlk, GiveALogYOfThree) {
    EXPECT_NEAR(scores().log_y, 3, 0.002);
}

TEST_F(ClassicScoresOfGasvlk, GiveAHyperscoreFromOneBAndThreeYIons) {
    EXPECT_NEAR(scores().hyperscore, std::log((1 + 160.5) * 1 * 6), 0.005);
}

TEST(Cosine, IsOneForASpectrumDrawnFromThePrediction) {
    const Alphabet alphabet({}, {});
    const Peptide peptide = alphabet.parse("WFYHMTK");
    const FragmentModel& model = FragmentModel::of(Activation::hcd);
    const auto annotator = std::make_unique<Annotator>(alphabet);
    const auto cosine_against = [&](test::DrawnSpectrum& drawn, test::DrawnSpectrum& predicted) {
        Spectrum spectrum;
        spectrum.prepare(drawn.peak(50, 1e-9F).peak(1100, 1e-9F).scan(), Tolerance::ppm(5), {}, {});
        const Annotation annotation = annotator->annotate(peptide, 2, spectrum, model);
        const PredictedIons& ions = annotation.predicted;
        for (std::size_t i = 0; i < ions.size; ++i)
            predicted.peak(ions.mz[i], std::exp(2 * ions.log_share[i]));
        return classic_scores(annotation).cosine;
    };
    test::DrawnSpectrum empty;
    test::DrawnSpectrum predicted;
    EXPECT_EQ(cosine_against(empty, predicted), 0);
    EXPECT_NEAR(cosine_against(predicted, empty), 1, 0.01);
}

RC_GTEST_PROP(Correlate, AgreesWithShiftingWholeSpectra, ()) {
    constexpr int bins = 600;
    const auto any_bin = rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, bins));
    const auto heights =
        *rc::gen::nonEmpty(rc::gen::container<std::map<int, int>>(any_bin, rc::gen::inRange(1, 100)));
    const auto ions = *rc::gen::container<std::vector<int>>(any_bin);
    std::vector<int> observed_bins;
    std::vector<float> observed_heights;
    double total = 0;
    for (const auto& [bin, height] : heights) {
        observed_bins.push_back(bin);
        observed_heights.push_back(static_cast<float>(height));
        total += height;
    }
    const auto at_lag = [&](int lag, double mean) {
        double sum = 0;
        for (const int bin : ions) sum += (heights.contains(bin + lag) ? heights.at(bin + lag) : 0) - mean;
        return sum;
    };
    double others = 0;
    for (int lag = 1; lag <= 75; ++lag) others += at_lag(lag, 0) + at_lag(-lag, 0);
    double best = -1e9;
    for (int lag = -2; lag <= 2; ++lag)
        best = std::max(best, at_lag(lag, total / (observed_bins.back() + 1)));

    const Correlations result = correlate(observed_bins, observed_heights, ions);
    RC_ASSERT(std::abs(result.xcorr - (at_lag(0, 0) - others / 150)) < 0.01);
    RC_ASSERT(std::abs(result.best_lag - best) < 0.01);
}

}  // namespace
}  // namespace ionpilot
