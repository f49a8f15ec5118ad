#include "search/searcher.h"

#include <memory>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "search/ion_features.h"
#include "support/allocation_counter.h"
#include "support/drawn_spectrum.h"
#include "support/index_in_memory.h"
#include "support/simd_targets.h"

namespace ionpilot {
namespace {

using test::b_ions;
using test::DrawnSpectrum;
using test::y_ions;

constexpr std::string_view sought = "LVNEMSGTYHFAK";

const PeptideIndex& search_index() {
    static const test::IndexInMemory index = [] {
        std::vector<Protein> proteins = test::random_proteins(7, 200);
        proteins.push_back({"sought", "", "GGR" + std::string(sought) + "GG"});
        return test::IndexInMemory(proteins, {.variable_mods = {Modification::parse("Oxidation@M"),
                                                                Modification::parse("Phospho@STY")},
                                              .max_variable_mods = 2});
    }();
    return *index;
}

class Search : public testing::Test {
protected:
    DrawnSpectrum drawn(std::string_view proforma, Charge charge = 2,
                        std::initializer_list<IonChannel> ions = {b_ions, y_ions}, Mz jitter = 0.001) const {
        const Peptide peptide = alphabet.parse(proforma);
        return DrawnSpectrum(alphabet, peptide, charge).ladder(alphabet, peptide, ions, jitter).noise(80);
    }
    std::optional<Match> search(DrawnSpectrum spectrum, const PrecursorCalls& calls = {}) const {
        return std::make_unique<Searcher>(search_index(), settings)->search(spectrum.scan(), calls, model);
    }
    /// Empty unless the match is significant.
    std::string found(DrawnSpectrum spectrum, const PrecursorCalls& calls = {}) const {
        const auto match = search(std::move(spectrum), calls);
        return match && match->e_value < 0.01 ? alphabet.proforma(match->peptide) : "";
    }

    const Alphabet& alphabet = search_index().alphabet();
    SearchSettings settings;
    RunModel model;
};

TEST_F(Search, NamesThePeptideWithItsProteinAndMassError) {
    DrawnSpectrum spectrum = drawn(sought);
    spectrum.header.precursors[0].mz *= 1 + 3e-6;
    const Match match = search(spectrum).value();
    EXPECT_EQ(alphabet.proforma(match.peptide), sought);
    EXPECT_FALSE(match.decoy());
    EXPECT_EQ(search_index().accession(search_index().proteins(match.protein_set)[0]), "sought");
    EXPECT_NEAR(match.precursor_error_ppm, 3, 0.01);
    EXPECT_NEAR(match.e_value, match.p_value * match.candidates, 1e-12);
    EXPECT_GT(match.features[Feature::bond_coverage], 0.9);
    EXPECT_GT(match.score, 3);
}

TEST_F(Search, NamesADecoyAsReadilyAsATarget) {
    const Match match = search(drawn("LAFHYTGSMENVK")).value();
    EXPECT_EQ(alphabet.proforma(match.peptide), "LAFHYTGSMENVK");
    EXPECT_EQ(match.decoy_number, 1);
    EXPECT_GT(match.score, 3);
}

TEST_F(Search, ReadsIonTrapSpectra) {
    DrawnSpectrum spectrum = drawn(sought, 3, {b_ions, y_ions, {IonSeries::y, 2}}, 0.25);
    EXPECT_EQ(found(spectrum), "");
    spectrum.header.analyser = Analyser::ion_trap;
    EXPECT_EQ(found(spectrum), sought);
}

TEST_F(Search, ChoosesIonsByTheActivation) {
    DrawnSpectrum spectrum = drawn(sought, 3, {{IonSeries::c}, {IonSeries::z_dot}});
    EXPECT_EQ(found(spectrum), "");
    for (const Activation activation : {Activation::etd, Activation::ecd, Activation::ethcd}) {
        spectrum.header.activation = activation;
        EXPECT_EQ(found(spectrum), sought);
    }
}

TEST_F(Search, TriesUnknownChargesAndTheGivenIsotopeErrorsOnly) {
    DrawnSpectrum spectrum = drawn(sought, 3);
    Precursor& precursor = spectrum.header.precursors[0];
    const Mz mono_mz = precursor.mz;
    precursor = {mono_mz + isotope_spacing(3), 0};
    const Match match = search(spectrum).value();
    EXPECT_EQ(alphabet.proforma(match.peptide), sought);
    EXPECT_EQ(match.charge, 3);
    EXPECT_NEAR(match.precursor_mz, mono_mz, 1e-6);
    settings.isotope_errors = {0};
    EXPECT_EQ(found(spectrum), "");
}

TEST(Hypotheses, StepDownFromTheHighestPeakOfAHeavyPrecursorThatNoSurveyShows) {
    const auto isotope_errors = [](Mass mass, const SearchSettings& settings) {
        Hypotheses hypotheses;
        list_hypotheses({.precursors = {{mz_of(mass, 3), 3}}}, {}, settings, hypotheses);
        std::vector<int> errors;
        for (const Hypothesis& hypothesis : hypotheses.all) errors.push_back(hypothesis.isotope_error);
        return errors;
    };
    EXPECT_THAT(isotope_errors(2000, {}), testing::ElementsAre(0, 1));
    EXPECT_THAT(isotope_errors(4200, {}), testing::ElementsAre(0, 1, 2));
    EXPECT_THAT(isotope_errors(4200, {.isotope_errors = {0}}), testing::ElementsAre(0));
}

TEST_F(Search, UsesTheSurveysCallsAndFallsBackOnTheInstruments) {
    DrawnSpectrum spectrum = drawn(sought);
    const Mz mono_mz = spectrum.header.precursors[0].mz;
    const PrecursorCall wrong{mono_mz + 0.2, 3, 0.6F, 1, true};
    EXPECT_EQ(found(spectrum, {wrong}), sought);
    spectrum.header.precursors[0] = {wrong.mono_mz, 3};
    EXPECT_EQ(found(spectrum), "");
    EXPECT_EQ(found(spectrum, {{mono_mz, 2, 1, 1, true}}), sought);
    EXPECT_EQ(search(spectrum, {wrong, {mono_mz, 2, 0.3F, 1, false}})->features[Feature::co_isolated], 1);
}

TEST_F(Search, FindsEachPeptideOfAChimeraOnceFromPeaksOfItsOwnWithoutAllocating) {
    const Peptide first = alphabet.parse(sought);
    const Peptide second = search_index().form(search_index().form_count() / 2);
    const auto call_of = [&](const Peptide& peptide) {
        return PrecursorCall{mz_of(alphabet.mass(peptide), 2), 2, 0.3F, 1, peptide == first};
    };
    // The oxidised form would match half of the first's peaks, if they were still to be had.
    const PrecursorCalls calls{call_of(first), call_of(alphabet.parse("LVNEM[Oxidation]SGTYHFAK")),
                               call_of(second)};
    DrawnSpectrum spectrum = drawn(sought).ladder(alphabet, second, {b_ions, y_ions});
    const Scan scan = spectrum.scan();
    const auto significant_matches = [&](int most) {
        settings.peptides_per_spectrum = most;
        const auto searcher = std::make_unique<Searcher>(search_index(), settings);
        StaticVector<Peptide, max_peptides_per_spectrum> peptides;
        const auto search_on = [&] {
            for (auto match = searcher->search(scan, calls); match;
                 match = searcher->search_further(scan, calls)) {
                if (match->e_value < 0.01) peptides.push_back(match->peptide);
            }
        };
        EXPECT_EQ(test::count_allocations(search_on), 0);
        return std::vector(peptides.begin(), peptides.end());
    };
    EXPECT_THAT(significant_matches(1), testing::ElementsAre(first));
    EXPECT_THAT(significant_matches(4), testing::ElementsAre(first, second));
}

TEST_F(Search, CentresThePrecursorWindowOnTheCalibration) {
    DrawnSpectrum spectrum = drawn(sought);
    spectrum.header.precursors[0].mz *= 1 + 14e-6;
    EXPECT_EQ(found(spectrum), "");
    model.precursor.offset_ppm = 8;
    EXPECT_EQ(found(spectrum), sought);
}

TEST_F(Search, CoversAWidePrecursorWindow) {
    DrawnSpectrum spectrum = drawn(sought, 2, {b_ions});
    spectrum.header.precursors[0].mz += 1.23;
    settings.precursor_tolerance = Tolerance::dalton(3);
    EXPECT_EQ(found(spectrum), sought);
}

TEST_F(Search, PlacesAPhosphateAndSaysHowSurely) {
    const Match sure = search(drawn("LVNEM[Oxidation]SGT[Phospho]YHFAK")).value();
    EXPECT_EQ(alphabet.proforma(sure.peptide), "LVNEM[Oxidation]SGT[Phospho]YHFAK");
    ASSERT_EQ(sure.phosphosites.size(), 1);
    EXPECT_EQ(sure.phosphosites[0].position, 7);
    EXPECT_GT(sure.phosphosites[0].probability, 0.95);

    DrawnSpectrum mixture = drawn("LVNEMSGT[Phospho]YHFAK", 2, {b_ions, y_ions}, 0);
    mixture.ladder(alphabet, alphabet.parse("LVNEMS[Phospho]GTYHFAK"), {b_ions, y_ions});
    EXPECT_THAT(search(mixture)->phosphosites[0].probability,
                testing::AllOf(testing::Gt(0.4), testing::Lt(0.9)));
}

TEST_F(Search, RanksByAnyOfTheScores) {
    for (int score = 1; score <= static_cast<int>(RankingScore::best_lag); ++score) {
        settings.score = static_cast<RankingScore>(score);
        const Match match = search(drawn(sought)).value();
        EXPECT_EQ(alphabet.proforma(match.peptide), sought) << score;
        EXPECT_EQ(match.score, match.features[ranking_feature(settings.score)]);
        EXPECT_GT(match.score, 0);
    }
}

TEST_F(Search, FindsAPeptideSignificantInADatabaseOfOneProtein) {
    const std::vector<Protein> protein{{"only", "", std::string(sought)}};
    const test::IndexInMemory index(protein);
    const auto searcher = std::make_unique<Searcher>(*index, settings);
    EXPECT_LT(searcher->search(drawn(sought).scan(), {})->e_value, 1e-3);
    EXPECT_GT(searcher->search(drawn(sought, 2, {}).scan(), {})->e_value, 0.02);
}

TEST_F(Search, HasNoAnswerWithoutPeaksOrAPrecursor) {
    EXPECT_FALSE(search(DrawnSpectrum(alphabet, alphabet.parse(sought), 2)));
    EXPECT_FALSE(search(DrawnSpectrum().noise(50)));
}

TEST_F(Search, GivesTheSameAnswerAfterOtherSpectraAndOnEveryInstructionSetWithoutAllocating) {
    DrawnSpectrum spectrum = drawn("LVNEMS[Phospho]GTYHFAK");
    const Scan scan = spectrum.scan();
    const Match expected = search(spectrum).value();
    DrawnSpectrum other = drawn(sought, 4);
    other.noise(2000).header.analyser = Analyser::unknown;
    const Scan other_scan = other.scan();
    const auto searcher = std::make_unique<Searcher>(search_index(), settings);
    test::on_every_simd_target([&] {
        std::optional<Match> match;
        const auto work = [&] {
            match = searcher->search(other_scan, {});
            match = searcher->search(scan, {});
        };
        EXPECT_EQ(test::count_allocations(work), 0);
        EXPECT_EQ(match->features, expected.features);
    });
}

RC_GTEST_PROP(AnyScan, GetsAFiniteScoreOrNoAnswer, (std::uint64_t seed)) {
    Random random(seed);
    const auto extreme = [&](double low, double high) {
        return low * std::pow(high / low, random.uniform());
    };
    const SearchSettings settings{.precursor_tolerance = Tolerance::ppm(extreme(1, 1000)),
                                  .fragment_tolerance = random.below(2) == 0
                                                            ? Tolerance::ppm(extreme(0.01, 1000))
                                                            : Tolerance::dalton(extreme(1e-5, 2))};
    DrawnSpectrum spectrum;
    spectrum.header.activation = static_cast<Activation>(random.below(6));
    spectrum.header.range = {0, extreme(1, 1e5)};
    spectrum.header.precursors.push_back({random.below(4) == 0 ? extreme(1e-3, 1e9) : extreme(300, 1500),
                                          static_cast<Charge>(extreme(0.5, 100))});
    const double highest_mz = extreme(20, 1e6);
    for (auto peaks = static_cast<int>(extreme(1, 1500)); peaks > 0; --peaks) {
        const Mz mz = extreme(1, highest_mz);
        spectrum.peak(mz, random.below(10) == 0 ? 0 : static_cast<float>(extreme(1e-44, 1e38)));
    }
    const auto match = std::make_unique<Searcher>(search_index(), settings)->search(spectrum.scan(), {});
    if (!match) return;
    RC_ASSERT(std::isfinite(match->score) && match->e_value > 0 && match->p_value <= 1);
    RC_ASSERT(std::ranges::all_of(match->features.values, [](float value) { return std::isfinite(value); }));
}

}  // namespace
}  // namespace ionpilot
