#include <memory>
#include <numbers>

#include <gtest/gtest.h>

#include "scoring/fragment_fit.h"
#include "scoring/likelihood.h"
#include "support/drawn_spectrum.h"
#include "support/simd_targets.h"

namespace ionpilot {
namespace {

class Predictor : public testing::Test {
protected:
    Annotation annotate(std::string_view peptide, Charge charge, Activation activation) {
        spectrum.prepare(drawn.peak(60, 1).peak(3000, 1).scan(), Tolerance::ppm(20), {}, {});
        return annotator->annotate(alphabet.parse(peptide), charge, spectrum, FragmentModel::of(activation));
    }

    /// Summed over the ions for which `counts(bond, channel)` holds.
    template <typename Counts>
    double share(std::string_view peptide, Charge charge, Activation activation, const Counts& counts) {
        const Annotation annotation = annotate(peptide, charge, activation);
        double sum = 0;
        const PredictedIons& ions = annotation.predicted;
        for (std::size_t i = 0; i < ions.size; ++i) {
            if (counts(bond_of(ions.id[i]), annotation.channel(ions.id[i])))
                sum += std::exp(ions.log_share[i]);
        }
        return sum;
    }

    std::vector<Modification> variable{Modification::parse("Phospho@STY")};
    Alphabet alphabet{{}, variable};
    std::unique_ptr<Annotator> annotator = std::make_unique<Annotator>(alphabet);
    test::DrawnSpectrum drawn;
    Spectrum spectrum;
};

/// Shares are of square roots.
constexpr double twice_the_intensity = std::numbers::sqrt2;

auto at_bond(std::size_t wanted) {
    return [wanted](std::size_t bond, const IonChannel&) { return bond == wanted; };
}

auto losing(NeutralLoss loss) {
    return [loss](std::size_t, const IonChannel& ion) { return ion.loss == loss; };
}

TEST_F(Predictor, SharesOutOneWholeOverIonsThatSuitTheActivation) {
    const auto by_electron = [](std::size_t, const IonChannel& ion) {
        return ion.series == IonSeries::c || ion.series == IonSeries::z_dot;
    };
    for (const Activation activation :
         {Activation::cid, Activation::hcd, Activation::etd, Activation::ecd, Activation::ethcd}) {
        EXPECT_NEAR(share("LVNELTHFAK", 3, activation, [](std::size_t, const IonChannel&) { return true; }),
                    0.98, 0.03);
    }
    EXPECT_EQ(share("LVNELTHFAK", 3, Activation::hcd, by_electron), 0);
    EXPECT_GT(share("LVNELTHFAK", 3, Activation::etd, by_electron), 0.8);
    EXPECT_NEAR(share("LVNELTHFAK", 3, Activation::ethcd, by_electron), 0.55, 0.2);
}

TEST_F(Predictor, GivesNoFragmentMoreChargeThanItsPrecursor) {
    for (const Charge charge : {1, 2}) {
        EXPECT_LT(share("LVNELTHFAK", charge, Activation::hcd,
                        [&](std::size_t, const IonChannel& ion) { return ion.charge > charge; }),
                  1e-9);
    }
}

TEST_F(Predictor, AllowsALossOnlyWithAResidueThatHasIt) {
    for (const NeutralLoss loss : {NeutralLoss::water, NeutralLoss::ammonia, NeutralLoss::phosphate}) {
        EXPECT_LT(share("GALY[Phospho]VAF", 2, Activation::hcd, losing(loss)), 1e-9);
        EXPECT_GT(share("GAS[Phospho]LQVAK", 2, Activation::hcd, losing(loss)), 0.02);
    }
    EXPECT_EQ(share("GAS[Phospho]LQVAK", 2, Activation::etd, losing(NeutralLoss::phosphate)), 0);
}

TEST_F(Predictor, BreaksBeforeProlineByCollisionButNotByElectron) {
    EXPECT_GT(share("GALVPALGK", 2, Activation::hcd, at_bond(3)),
              twice_the_intensity * share("GALVAALGK", 2, Activation::hcd, at_bond(3)));
    EXPECT_LT(share("GALVPALGK", 3, Activation::etd,
                    [](std::size_t bond, const IonChannel& ion) {
                        return bond == 3 && (ion.series == IonSeries::c || ion.series == IonSeries::z_dot);
                    }),
              1e-9);
}

TEST_F(Predictor, BreaksAfterAspartateWhenNoProtonIsMobile) {
    EXPECT_GT(share("ARLVDALGR", 2, Activation::hcd, at_bond(4)),
              twice_the_intensity * share("AALVDALGK", 2, Activation::hcd, at_bond(4)));
}

TEST_F(Predictor, GivesTheSameBitsOnEveryInstructionSet) {
    constexpr std::string_view peptide = "LVNELS[Phospho]EFAKPQDHR";
    drawn.ladder(alphabet, alphabet.parse(peptide), {test::b_ions, test::y_ions}, 0.002).noise(150);
    std::vector<float> results;
    test::on_every_simd_target(
        [&] { results.push_back(annotate(peptide, 3, Activation::hcd).log_likelihood); });
    EXPECT_GT(results.front(), 30);
    EXPECT_LT(annotate("LEHDQPKAFES[Phospho]LNVR", 3, Activation::hcd).log_likelihood, 0);
    EXPECT_EQ(results, std::vector(results.size(), results.front()));
}

TEST_F(Predictor, IsFittedToWhatItsExamplesShow) {
    std::vector<FragmentExample> examples;
    for (const char* sequence : {"GALVFALGK", "LLGAFVAR", "AVFGGLLAK", "FFLGAVVGR"}) {
        const Peptide peptide = alphabet.parse(sequence);
        spectrum.prepare(test::DrawnSpectrum().ladder(alphabet, peptide, {test::b_ions}).scan(),
                         Tolerance::ppm(20), {}, {});
        examples.emplace_back(alphabet, peptide, 2, spectrum);
    }
    const CollisionWeights weights = fit_fragment_weights(std::span(examples).first(3));
    EXPECT_LT(mean_cosine({}, std::span(examples).last(1)), 0.6);
    EXPECT_GT(mean_cosine(weights, std::span(examples).last(1)), 0.9);
}

}  // namespace
}  // namespace ionpilot
