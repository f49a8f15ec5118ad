#include <numeric>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "chemistry/ion.h"
#include "chemistry/residue.h"
#include "simulator/physics/spectrometer.h"
#include "simulator/sample/chain_chemistry.h"
#include "simulator/sample/proteome.h"

namespace ionpilot::simulator {
namespace {

Analyte analyte_of(const std::string& sequence, double charges = 1e9, IsobaricTag tag = IsobaricTag::none,
                   std::uint32_t protein = 0) {
    const Chain chain{sequence, protein};
    return {
        AnalyteKind::peptide, {chain}, chain_mass(chain, tag), charges, std::hash<std::string>()(sequence)};
}

Sample vial_of(std::vector<Analyte> analytes, const SampleSettings& settings = {}) {
    Sample sample(generate_proteome(2), settings, 1);
    sample.analytes = std::move(analytes);
    return sample;
}

double share_at(const std::vector<Fragment>& fragments, Mz mz) {
    double share = 0;
    for (const Fragment& product : fragments) share += std::abs(product.mz - mz) < 0.001 ? product.share : 0;
    return share;
}

std::vector<Fragment> products_of(const std::string& sequence, Charge charge,
                                  const Fragmentation& activation) {
    static const Sample sample = vial_of({});
    std::vector<Fragment> fragments;
    fragment(sample, analyte_of(sequence), charge, activation, fragments);
    return fragments;
}

/// The share in singly and doubly charged ions of a C-terminal series.
double ladder_share(const std::string& sequence, Charge charge, const Fragmentation& activation,
                    IonSeries series) {
    const std::vector<Fragment> fragments = products_of(sequence, charge, activation);
    double share = 0;
    for (std::size_t bond = 1; bond < sequence.size(); ++bond) {
        for (const Charge z : {1, 2})
            share += share_at(fragments,
                              IonChannel{series, z}.mz(peptide_mass(sequence.substr(bond)) - water_mass));
    }
    return share;
}

RC_GTEST_PROP(ElutionPeak, HasTheAreaAndTheEdgesThatItsHeightsGive, ()) {
    const ElutionPeak peak{100, 3, *rc::gen::inRange(10, 80) / 10.0};
    double area_s = 0;
    for (int step = 0; step < 4000; ++step) area_s += 0.1 * peak.height_at(0.1 * step);
    RC_ASSERT(std::abs(area_s / peak.area_s() - 1) < 0.001);
    for (const double height : {0.9, 0.5, 0.001}) {
        RC_ASSERT(std::abs(peak.height_at(peak.rises_to(height)) / height - 1) < 1e-9);
        RC_ASSERT(std::abs(peak.height_at(peak.falls_to(height)) / height - 1) < 1e-9);
    }
    RC_ASSERT(peak.falls_to(0.001) - 100 > 100 - peak.rises_to(0.001));
}

TEST(Column, HoldsHydrophobicPeptidesLongerAndDriftsBetweenRuns) {
    const auto apex_s = [](const std::string& sequence, std::uint64_t seed) {
        return Column({.retention_drift_s = 120}, seed).elute(analyte_of(sequence), IsobaricTag::none).apex_s;
    };
    EXPECT_LT(apex_s("GSNEASTQAK", 1) + 1200, apex_s("GLFELWTIAK", 1));
    std::vector<double> times_s(20);
    for (std::size_t seed = 0; seed < times_s.size(); ++seed) times_s[seed] = apex_s("GLFEASTIAK", seed);
    EXPECT_THAT(std::ranges::max(times_s) - std::ranges::min(times_s),
                testing::AllOf(testing::Gt(150), testing::Lt(260)));
}

TEST(IonSource, GivesMoreChargeToBasicPeptidesAndDropsOutAsOftenAsTold) {
    const Sample sample = vial_of({analyte_of("GLFEASTIAK"), analyte_of("GLHEKSRIHK")});
    const IonSource source(sample, {.drop_outs_per_hour = 90}, 1);
    std::array<const Ion*, 2> strongest{};
    for (const Ion& ion : source.ions()) {
        EXPECT_NEAR(std::reduce(ion.isotopes.begin(), ion.isotopes.end()), 1, 0.01);
        if (strongest[ion.analyte] == nullptr || ion.apex_flux > strongest[ion.analyte]->apex_flux)
            strongest[ion.analyte] = &ion;
    }
    EXPECT_EQ(strongest[0]->charge, 2);
    EXPECT_GT(strongest[1]->charge, 2);
    int drop_outs = 0;
    for (int second = 0; second < 3600; second += 5) drop_outs += source.spray_at(second + 0.5) < 0.1 ? 1 : 0;
    EXPECT_NEAR(drop_outs, 90, 25);
}

TEST(Quadrupole, PassesHalfAtItsEdges) {
    const MzRange window{599, 601};
    EXPECT_NEAR(quadrupole_transmission(600, window), 1, 0.001);
    EXPECT_NEAR(quadrupole_transmission(601, window), 0.5, 0.001);
    EXPECT_THAT(quadrupole_transmission(601.1, window), testing::AllOf(testing::Gt(0.05), testing::Lt(0.4)));
}

TEST(Fragmentation, ByCollisionNeedsEnoughEnergyAndNotTooMuch) {
    const auto y_ions = [](float energy) {
        return ladder_share("GLFEASTIVAK", 2, {Activation::hcd, {energy}}, IonSeries::y);
    };
    EXPECT_GT(y_ions(28), 0.2);
    EXPECT_GT(y_ions(28), 3 * y_ions(12));
    EXPECT_GT(y_ions(28), 3 * y_ions(55));
}

TEST(Fragmentation, ByElectronGrowsWithChargeAndSparesProline) {
    const std::string sequence = "GLKEPSTHVAR";
    const auto z_ions = [&](Charge charge) {
        return ladder_share(sequence, charge, {Activation::etd}, IonSeries::z_dot);
    };
    EXPECT_EQ(z_ions(1), 0);
    EXPECT_GT(z_ions(3), 2 * z_ions(2));
    const std::vector<Fragment> fragments = products_of(sequence, 3, {Activation::etd});
    const auto z_ion = [&](std::string_view suffix) {
        return share_at(fragments, IonChannel{IonSeries::z_dot}.mz(peptide_mass(suffix) - water_mass));
    };
    EXPECT_EQ(z_ion("PSTHVAR"), 0);
    EXPECT_GT(z_ion("STHVAR"), 0);
}

RC_GTEST_PROP(Fragmentation, MakesNoChargeFromNothing, (std::uint64_t seed)) {
    static const Sample sample(
        generate_proteome(10),
        {.phosphopeptides = 0.3, .cross_links = 0.5, .tag = IsobaricTag::tmt6, .linker = CrossLinker::dsso},
        1);
    Random random(seed);
    const Analyte& analyte = sample.analytes[random.below(400)];
    const auto charge = static_cast<Charge>(1 + random.below(6));
    std::vector<Fragment> fragments;
    fragment(sample, analyte, charge,
             {static_cast<Activation>(1 + random.below(5)), {static_cast<float>(random.uniform(0, 100))}},
             fragments);
    double total = 0;
    for (const Fragment& product : fragments) {
        RC_ASSERT(product.share >= 0 && product.charge <= charge &&
                  neutral_mass(product.mz, product.charge) < analyte.mass + 2);
        total += product.share;
    }
    RC_ASSERT(total < 1.001);
}

TEST(Detector, MergesWhatItCannotResolveAndLosesWhatIsFarBelowTheHighest) {
    const auto peaks_at = [](double resolution) {
        std::vector<Packet> packets{{127.124761, 1e5}, {127.131081, 1e5}, {300, 30}};
        std::vector<Mz> mz;
        std::vector<float> intensity;
        Chance chance(1);
        detect(packets, {.noise_peaks = 0}, {{100, 500}, resolution, 10}, chance, mz, intensity);
        return mz;
    };
    using testing::DoubleNear;
    EXPECT_THAT(peaks_at(50'000),
                testing::ElementsAre(DoubleNear(127.1248, 5e-4), DoubleNear(127.1311, 5e-4)));
    EXPECT_THAT(peaks_at(7500), testing::ElementsAre(DoubleNear(127.1279, 5e-4)));
}

/// Two tagged isomers with opposite reporter ratios, which elute together in a gradient this short.
class TwoIsomers : public testing::Test {
protected:
    TwoIsomers() {
        sample.channels = {{0.9F, 0.1F}, {0.1F, 0.9F}};
        spectrometer.emplace(sample, Conditions{.gradient_s = 1, .retention_drift_s = 0}, 1);
        target = &*std::ranges::find_if(spectrometer->source().ions(),
                                        [](const Ion& ion) { return ion.analyte == 0 && ion.charge == 2; });
        request.isolation = MzRange::around(target->mono_mz, 1.4);
    }

    const Acquired& acquire() { return spectrometer->acquire(request, {}, target->peak.apex_s); }

    static double reporter_ratio(const Acquired& scan) {
        const auto at = [&](Mz mz) {
            return scan.intensity.at(std::ranges::lower_bound(scan.mz, mz - 0.002) - scan.mz.begin());
        };
        return at(126.1277) / at(127.1248);
    }

    static constexpr IsobaricTag tag = IsobaricTag::tmt6;
    Sample sample = vial_of({analyte_of("GLFEASTIVAK", 2e8, tag, 0), analyte_of("AVITSAEFLGK", 1e8, tag, 1)},
                            {.tag = tag});
    std::optional<Spectrometer> spectrometer;
    const Ion* target = nullptr;
    Request request{.level = 2,
                    .detection = {Analyser::orbitrap, {100, 2000}, 60'000, 1e5, 100},
                    .fragmentation = {Activation::hcd, {38}}};
};

TEST_F(TwoIsomers, FillUntilTheTargetOrTheLimit) {
    const float short_fill_ms = acquire().fill_ms;
    request.detection.agc_target = 1e6;
    EXPECT_NEAR(acquire().fill_ms / short_fill_ms, 10, 4);
    request.detection.max_fill_ms = short_fill_ms;
    EXPECT_EQ(acquire().fill_ms, short_fill_ms);
}

TEST_F(TwoIsomers, ArePassedByFaimsOnlyNearTheirVoltage) {
    const IonSource& source = spectrometer->source();
    acquire();
    EXPECT_NEAR(source.flux(*target, target->best_faims_volts) / source.flux(*target, std::nullopt), 0.7,
                1e-6);
    EXPECT_LT(source.flux(*target, target->best_faims_volts + 25) / source.flux(*target, std::nullopt), 0.01);
}

TEST_F(TwoIsomers, MixTheirReportersInMs2AndFarLessInMs3) {
    const Acquired& ms2 = acquire();
    ASSERT_EQ(ms2.isolated.size(), 2);
    EXPECT_NEAR(ms2.isolated[0].share + ms2.isolated[1].share, 1, 0.01);
    const double mixed = reporter_ratio(ms2);

    request.level = 3;
    request.fragmentation = {Activation::cid, {35}};
    request.notch_fragmentation = {Activation::hcd, {55}};
    for (const std::string_view suffix : {"VAK", "IVAK", "TIVAK"}) {
        request.notches.push_back(MzRange::around(mz_of(peptide_mass(suffix) + tag_mass(tag), 1), 2));
    }
    // The target's own ratio is 9.
    EXPECT_THAT(reporter_ratio(acquire()), testing::AllOf(testing::Gt(2 * mixed), testing::Lt(9.5)));
}

}  // namespace
}  // namespace ionpilot::simulator
