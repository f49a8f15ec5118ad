#include <functional>

#include <gmock/gmock.h>

#include "chemistry/residue.h"
#include "library/library_builder.h"
#include "library/peak_naming.h"
#include "library/peptide_ions.h"
#include "search/searcher.h"
#include "support/allocation_counter.h"
#include "support/drawn_spectrum.h"
#include "support/index_in_memory.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;

/// With its y ions, each stronger than the one before. The modifications do not reach them.
LibraryEntry entry_of(std::string sequence, std::vector<PlacedModification> at_the_front = {}) {
    LibraryEntry entry{.sequence = std::move(sequence),
                       .modifications = std::move(at_the_front),
                       .charge = 2,
                       .proteins = {"listed"}};
    for (std::size_t length = 1; length < entry.sequence.size(); ++length) {
        entry.mz.push_back(mz_of(peptide_mass(entry.sequence.substr(entry.sequence.size() - length)), 1));
        entry.intensity.push_back(static_cast<float>(length * length));
    }
    return entry;
}

class SmallLibrary : public testing::Test {
protected:
    void build(PeptideIndex& index, const std::vector<LibraryEntry>& entries) {
        LibraryBuilder builder(index);
        for (const LibraryEntry& entry : entries) ASSERT_EQ(builder.add(entry), "");
        builder.end_file();
        index.attach(library = std::move(builder).finish());
    }

    /// A spectrum with the entry's own peaks, among noise.
    static Match search_for(const LibraryEntry& entry, const PeptideIndex& index, Charge charge = 2) {
        DrawnSpectrum drawn;
        Mass mass = peptide_mass(entry.sequence);
        for (const PlacedModification& modification : entry.modifications) mass += modification.mass;
        drawn.header.precursors = {{mz_of(mass, charge), charge}};
        for (std::size_t i = 0; i < entry.mz.size(); ++i) drawn.peak(entry.mz[i], 1e6F * entry.intensity[i]);
        const Scan scan = drawn.noise(30).scan();
        Searcher searcher(index, {});
        std::optional<Match> match;
        const std::function<void()> search = [&] { match = searcher.search(scan, {}); };
        EXPECT_EQ(count_allocations(search), 0);
        return match.value_or(Match());
    }

    PeptideIndex alone{SearchSpace()};
    SpectralLibrary library;
};

TEST_F(SmallLibrary, AloneIdentifiesAPeptideWithModificationsThatTheMethodLacks) {
    const LibraryEntry acetylated =
        entry_of("SAVEDGFTLK", {{PlacedModification::n_terminus, "Acetyl", 42.010565}});
    build(alone, {entry_of("AVSEDGFTLK"), acetylated, entry_of("CAVEDGFTLK")});
    const Match match = search_for(acetylated, alone);
    EXPECT_EQ(alone.alphabet().proforma(match.peptide), "[Acetyl]-SAVEDGFTLK");
    EXPECT_EQ(alone.accession(alone.proteins(match.protein_set).front()), "listed");
    EXPECT_GT(match.features[Feature::library_cosine], 0.99);
    EXPECT_LT(match.e_value, 0.01);
    EXPECT_EQ(alone.alphabet().proforma(search_for(entry_of("CAVEDGFTLK"), alone).peptide), "CAVEDGFTLK")
        << "with no Carbamidomethyl";
    EXPECT_TRUE(search_for(acetylated, alone, 3).peptide.empty());
}

TEST_F(SmallLibrary, GivesEachDecoyTheIonsOfItsOwnSequence) {
    build(alone, {entry_of("SAVEDGFTLK")});
    const Match match = search_for(entry_of("SLTFGDEVAK"), alone);
    EXPECT_TRUE(match.decoy());
    EXPECT_EQ(alone.alphabet().letters(match.peptide), "SLTFGDEVAK");
    EXPECT_GT(match.features[Feature::library_cosine], 0.99);
}

TEST_F(SmallLibrary, HasNoDecoyThatSpellsATargetAndNoRepeats) {
    build(alone, {entry_of("SAVEDGFTLK"), entry_of("SITFGDEVAK"), entry_of("SAVEDGFTLK")});
    EXPECT_EQ(library.spectra().size(), 2);
    EXPECT_EQ(search_for(entry_of("SLTFGDEVAK"), alone).candidates, 2);
}

TEST_F(SmallLibrary, BesideAFastaTakesItsProteinsAndLeavesItsOtherPeptidesToBeFound) {
    IndexInMemory both(
        std::vector<Protein>{{"other", "", "GGGGGGGR"}, {"in-fasta", "", "SAVEDGFTIKWNDAQYHER"}});
    build(both.changeable(), {entry_of("SAVEDGFTLK"), entry_of("VEDGFTLK")});
    const auto found = [&](const char* sequence) {
        const Match match = search_for(entry_of(sequence), *both);
        return std::pair(both->accession(both->proteins(match.protein_set).front()),
                         match.features[Feature::library_cosine] > 0);
    };
    EXPECT_THAT(found("SAVEDGFTLK"), testing::Pair("in-fasta", true));
    EXPECT_THAT(found("VEDGFTLK"), testing::Pair("listed", true));
    EXPECT_THAT(found("WNDAQYHER"), testing::Pair("in-fasta", false));
}

TEST_F(SmallLibrary, PutsTimesInAnyUnitOnOneScaleAndIgnoresAConstant) {
    const auto hydrophobicities = [&](std::array<double, 3> times) {
        std::vector entries{entry_of("GGSGGSK"), entry_of("AAVDAAVK"), entry_of("LLFWLLFWK")};
        for (std::size_t i = 0; i < entries.size(); ++i) entries[i].retention = times[i];
        build(alone, entries);
        std::vector<float> values;
        for (const LibrarySpectrum& spectrum : library.spectra())
            values.push_back(spectrum.hydrophobicity.value_or(-99));
        return values;
    };
    const std::vector<float> from_minutes = hydrophobicities({10, 25, 50});
    EXPECT_TRUE(std::ranges::is_sorted(from_minutes, std::less_equal()));
    EXPECT_THAT(hydrophobicities({700, 1600, 3100}),
                testing::Pointwise(testing::FloatNear(1e-3F), from_minutes));
    EXPECT_THAT(hydrophobicities({7, 7, 7}), testing::Each(-99));
}

TEST_F(SmallLibrary, LeavesOutWhatCannotBeSearchedWithTheReason) {
    LibraryBuilder builder(alone);
    LibraryEntry foreign_peaks = entry_of("SAVEDGFTLK");
    foreign_peaks.sequence = "WWWWWWWWWW";
    EXPECT_THAT(builder.add(foreign_peaks), testing::HasSubstr("under three peaks"));
    EXPECT_THAT(builder.add(entry_of("AGEK")), testing::HasSubstr("under 5"));
    EXPECT_THAT(builder.add(entry_of("GAVEDGFTLK", {{0, "-50", -50}})), testing::HasSubstr("impossible"));
}

TEST(PeakNaming, FindsTheIonsOfAWorkedExampleAtEitherResolution) {
    // Of ASPV: b2 is 159.0764, y2 215.1390 and y3 302.1710.
    const Alphabet alphabet({}, {});
    const Peptide peptide = alphabet.parse("ASPV");
    for (const Mz off : {0.0, 0.3}) {
        const LibraryEntry entry{.charge = 2,
                                 .mz = {159.0764 + off, 215.1390 + off, 250, 302.1710 - off},
                                 .intensity = {1, 36, 100, 9}};
        std::vector<std::pair<long, long>> named;
        for (const ObservedIon& ion : name_peaks(entry, peptide, alphabet))
            named.emplace_back(std::lround(1e3 * PeptideIons(peptide, alphabet).mz(ion.id)),
                               std::lround(10 * ion.share()));
        EXPECT_THAT(named, ElementsAre(std::pair(215'139, 6), std::pair(302'171, 3), std::pair(159'076, 1)));
    }
}

}  // namespace
}  // namespace ionpilot::test
