#include "acquisition/sps/sps.h"

#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include <gmock/gmock.h>

#include "support/allocation_counter.h"
#include "support/drawn_spectrum.h"
#include "support/index_in_memory.h"

namespace ionpilot {
namespace {

// Ions of GASPVLR and GASPVLK with TMT6plex, summed by hand from the masses of the residues.
constexpr int tagged_b3 = 445;
constexpr int tagged_b4 = 542;
constexpr int tagged_b5 = 641;
constexpr int tagged_b6 = 754;

class SpsStrategy : public testing::Test {
protected:
    SpsStrategy() {
        settings.reporters.tag = IsobaricTag::tmt10;
        spectrum.header.precursors.push_back({900, 2, MzRange::around(900, 0.7)});
        spectrum.peak(445.2608, 30).peak(542.3136, 50).peak(641.3820, 40).peak(754.4661, 20);
        spectrum.peak(484.3242, 80);  // y4 of the first, which has no tag
        spectrum.peak(685.4810, 10);  // y4 of the second, which has
        spectrum.peak(358.2288, 90).peak(891, 100).peak(1000, 70);
        match.peptide = index->alphabet().parse("GASPVLR");
    }

    void start() {
        strategy = make_sps(settings, {});
        strategy->use_index(*index);
    }
    void fragment() {
        ++spectrum.header.sequence;
        strategy->on_fragments({spectrum.scan(), calls, "top-n", 0}, wishes);
    }
    void identify(bool accepted = true, RunTime now = 0.1) {
        strategy->on_finding(
            {{.sequence = spectrum.header.sequence, .match = match, .accepted = accepted}, model, now},
            wishes);
    }
    /// Sends the waiting wish, if there is one, and gives the nominal m/z of its notches.
    std::vector<int> send() {
        std::vector<int> centres;
        if (wishes.empty()) return centres;
        sent = wishes.front().request();
        strategy->on_sent(wishes.front(), 1, 0);
        wishes.pop();
        for (const MzRange notch : sent.notches)
            centres.push_back(static_cast<int>(std::lround(notch.centre())));
        return centres;
    }
    std::vector<int> follow_up() {
        fragment();
        identify();
        return send();
    }

    AcquisitionSettings settings;
    test::IndexInMemory index{
        test::random_proteins(1, 3),
        {.fixed_mods = {Modification::parse("TMT6plex@K"), Modification::parse("TMT6plex@N-term")}}};
    test::DrawnSpectrum spectrum;
    PrecursorCalls calls{{.mono_mz = 900, .charge = 2, .share = 0.9F}};
    Match match{.sequence_key = 1, .charge = 2, .precursor_mz = 900};
    RunModel model;
    std::unique_ptr<Strategy> strategy;
    WishList wishes{8};
    Request sent;
};

TEST_F(SpsStrategy, IsolatesTheMatchedFragmentsThatCarryTheTag) {
    spectrum.header.faims_volts = -60;
    start();
    EXPECT_THAT(follow_up(), testing::ElementsAre(tagged_b4, tagged_b5, tagged_b3, tagged_b6));
    EXPECT_EQ(sent.level, 3);
    EXPECT_EQ(sent.isolation, MzRange::around(900, 0.7));
    EXPECT_EQ(sent.faims_volts, -60);
    EXPECT_EQ(sent.fragmentation, settings.fragmentation);
    EXPECT_EQ(sent.notch_fragmentation, settings.sps.fragmentation);

    match.peptide = index->alphabet().parse("GASPVLK");
    match.sequence_key = 2;
    EXPECT_THAT(follow_up(), testing::ElementsAre(tagged_b4, tagged_b5, tagged_b3, tagged_b6, 685));
}

TEST_F(SpsStrategy, LeavesOutAFragmentWithANeighbourButNotOneWithItsIsotope) {
    spectrum.peak(542.9, 45).peak(642.3854, 39);
    settings.sps.notch_width = 3;
    start();
    EXPECT_THAT(follow_up(), testing::ElementsAre(tagged_b5, tagged_b3, tagged_b6));
}

TEST_F(SpsStrategy, AsksNothingForAMatchThatIsDoubtfulLateImpureOrPoorInFragments) {
    start();
    fragment();
    identify(false);
    identify(true, settings.sps.max_age_s + 1);
    EXPECT_TRUE(wishes.empty());
    calls.front().share = 0.1F;
    EXPECT_THAT(follow_up(), testing::IsEmpty());

    calls.front().share = 0.9F;
    settings.sps.min_notches = 5;
    start();
    EXPECT_THAT(follow_up(), testing::IsEmpty());
}

TEST_F(SpsStrategy, ClosesOutAProteinAfterEnoughDistinctPeptides) {
    settings.sps.close_out = 2;
    start();
    const auto measures = [&](std::uint64_t peptide, ProteinSetId proteins) {
        match.sequence_key = peptide;
        match.protein_set = proteins;
        return !follow_up().empty();
    };
    EXPECT_TRUE(measures(1, 0));
    EXPECT_FALSE(measures(1, 0));
    EXPECT_TRUE(measures(2, 0));
    EXPECT_FALSE(measures(3, 0));
    EXPECT_TRUE(measures(4, 1));
}

TEST_F(SpsStrategy, OnEveryScanTakesTheMostIntensePeaksInRangeAndClearOfThePrecursor) {
    settings.sps.trigger = SpsTrigger::every_scan;
    settings.sps.notches = 3;
    spectrum.peak(1001, 60);
    for (int i = 0; i < 1000; ++i) spectrum.peak(1100 + 0.3 * i, 1);
    start();
    EXPECT_THAT(follow_up(), testing::ElementsAre(484, 1000, tagged_b4));
    EXPECT_TRUE(wishes.empty());
}

TEST_F(SpsStrategy, AllocatesNothingAfterTheStart) {
    start();
    spectrum.header.sequence = 1;
    const Scan scan = spectrum.scan();
    EXPECT_EQ(test::count_allocations([&] {
                  strategy->on_fragments({scan, calls, "top-n", 0}, wishes);
                  identify();
                  strategy->on_sent(wishes.front(), 1, 0);
              }),
              0U);
    EXPECT_EQ(wishes.size(), 1U);
}

}  // namespace
}  // namespace ionpilot
