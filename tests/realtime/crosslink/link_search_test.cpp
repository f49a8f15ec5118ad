#include <functional>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "acquisition/controller.h"
#include "chemistry/residue.h"
#include "crosslink/link_fdr.h"
#include "crosslink/link_searcher.h"
#include "search/searcher.h"
#include "support/allocation_counter.h"
#include "support/drawn_spectrum.h"
#include "support/index_in_memory.h"

namespace ionpilot::test {
namespace {

constexpr Mass dss_mass = 138.068080;
constexpr Mass dsso_mass = 158.003765;
constexpr Mass dsso_alkene = 54.010565;
constexpr Mass dsso_thiol = 85.982635;

/// The b and y ions of a sequence whose residues `first` to `last`, from 1, carry each of `attached`.
void draw_chain(DrawnSpectrum& drawn, std::string_view sequence, std::size_t first, std::size_t last,
                std::initializer_list<Mass> attached) {
    const auto draw = [&](Mass mass, bool linked, float height) {
        if (!linked) drawn.peak(mz_of(mass, 1), height);
        for (const Mass more : linked ? attached : std::initializer_list<Mass>())
            drawn.peak(mz_of(mass + more, more > 500 ? 3 : 1), height);
    };
    for (std::size_t cut = 1; cut < sequence.size(); ++cut) {
        if (cut >= first && cut < last) continue;
        draw(peptide_mass(sequence.substr(0, cut)) - water_mass, cut >= last,
             2e5F + 1e3F * static_cast<float>(cut));
        draw(peptide_mass(sequence.substr(cut)), cut < first, 5e5F + 1e3F * static_cast<float>(cut));
    }
}

class LinkedSample : public testing::Test {
protected:
    static constexpr std::string_view alpha = "AVDKGFTEKSLNR";
    static constexpr std::string_view beta = "YQGKEWDHR";

    static std::vector<Protein> with_bystanders() {
        std::vector<Protein> all = random_proteins(1, 6);
        all.push_back({"first", "", "GGGGGR" + std::string(alpha) + "TTNEKDDFLR"});
        all.push_back({"third", "", "GGGGGRTLECDNYSAKWFCGHEQVR"});
        all.push_back({"second", "", std::string(beta) + "SSSSSSK"});
        return all;
    }

    /// As "SEQUENCE/site-SEQUENCE/site kind", "linear", or "nothing".
    std::string identify(DrawnSpectrum& drawn, Mass precursor, Charge charge, LinkerKind linker) {
        const LinkablePeptides linkable(proteins, {.kind = linker, .sites = sites}, index.changeable());
        drawn.header.precursors = {{mz_of(precursor, charge), charge}};
        const Scan scan = drawn.noise(noise_peaks).scan();
        const std::optional<Match> linear = Searcher(*index, {}).search(scan, {});
        const auto searcher = std::make_unique<LinkSearcher>(linkable, *index, SearchSettings());
        std::optional<LinkMatch> link;
        const std::function<void()> search = [&] { link = searcher->search(scan, {}, {}, linear); };
        EXPECT_EQ(count_allocations(search), 0);
        if (!link) return linear ? "linear" : "nothing";
        const auto text = [&](const LinkedChain& chain) {
            return (chain.peptide != nullptr ? index->alphabet().letters(linkable.form(*chain.peptide))
                                             : "") +
                   "/" + std::to_string(chain.site + 1);
        };
        constexpr std::array kinds{" within", " between", " mono", " loop"};
        return text(link->a) + "-" + text(link->b) + kinds[static_cast<std::size_t>(link->kind)] +
               std::string(link->decoys(), '!');
    }

    std::string identify_pair(std::string_view a, std::size_t site_a, std::string_view b,
                              std::size_t site_b) {
        DrawnSpectrum drawn;
        draw_chain(drawn, a, site_a, site_a, {peptide_mass(b) + dss_mass});
        draw_chain(drawn, b, site_b, site_b, {peptide_mass(a) + dss_mass});
        return identify(drawn, peptide_mass(a) + peptide_mass(b) + dss_mass, 4, LinkerKind::dss);
    }

    std::vector<Protein> proteins = with_bystanders();
    IndexInMemory index{proteins};
    std::string sites = "K";
    int noise_peaks = 40;
};

TEST_F(LinkedSample, GivesBothPeptidesAndTheirSites) {
    EXPECT_EQ(identify_pair(alpha, 4, beta, 4), "AVDKGFTEKSLNR/4-YQGKEWDHR/4 between");
    EXPECT_EQ(identify_pair(alpha, 9, beta, 1), "AVDKGFTEKSLNR/9-YQGKEWDHR/1 between")
        << "at the protein's N-terminus";
    EXPECT_EQ(identify_pair(alpha, 4, "TTNEKDDFLR", 5), "AVDKGFTEKSLNR/4-TTNEKDDFLR/5 within");
}

TEST_F(LinkedSample, GivesAPeptideLinkedToACopyOfItself) {
    for (noise_peaks = 0; noise_peaks <= 40; noise_peaks += 10) {
        EXPECT_EQ(identify_pair(alpha, 9, alpha, 9), "AVDKGFTEKSLNR/9-AVDKGFTEKSLNR/9 within");
        EXPECT_EQ(identify_pair(beta, 4, beta, 4), "YQGKEWDHR/4-YQGKEWDHR/4 within");
    }
}

TEST_F(LinkedSample, HasTheLinkerInThePlaceOfAFixedModification) {
    sites = "C";
    EXPECT_EQ(identify_pair("TLECDNYSAK", 4, "WFCGHEQVR", 3), "TLECDNYSAK/4-WFCGHEQVR/3 within");
}

TEST_F(LinkedSample, CountsADecoyChainWhoseSiteHasMovedWithItsResidue) {
    EXPECT_EQ(identify_pair(alpha, 4, "YHDWEKGQR", 6), "AVDKGFTEKSLNR/4-YHDWEKGQR/6 between!");
}

TEST_F(LinkedSample, IsIdentifiedFromTheStubsOfALinkerThatBroke) {
    DrawnSpectrum drawn;
    draw_chain(drawn, alpha, 9, 9, {dsso_alkene, dsso_thiol});
    draw_chain(drawn, beta, 4, 4, {dsso_alkene, dsso_thiol});
    EXPECT_EQ(identify(drawn, peptide_mass(alpha) + peptide_mass(beta) + dsso_mass, 4, LinkerKind::dsso),
              "AVDKGFTEKSLNR/9-YQGKEWDHR/4 between");
}

TEST_F(LinkedSample, TellsMonoLinksLoopLinksAndLinearPeptidesApart) {
    const auto identify_single = [&](std::size_t first, std::size_t last, Mass attached) {
        DrawnSpectrum drawn;
        draw_chain(drawn, alpha, first, last, {attached});
        return identify(drawn, peptide_mass(alpha) + attached, 2, LinkerKind::dss);
    };
    EXPECT_EQ(identify_single(9, 9, dss_mass + water_mass), "AVDKGFTEKSLNR/9-/9 mono");
    EXPECT_EQ(identify_single(4, 9, dss_mass), "AVDKGFTEKSLNR/4-/9 loop");
    EXPECT_EQ(identify_single(1, 1, 0), "linear");
}

TEST(LinkablePeptides, HaveNoSiteAtALysineThatWasCut) {
    const std::vector<Protein> proteins{{"P", "", "GGGGGRAAAAAKSSSSSK"}};
    IndexInMemory index(proteins);
    const LinkablePeptides linkable(proteins, {.kind = LinkerKind::dss, .protein_n_terminus = false},
                                    index.changeable());
    std::map<std::string, std::uint64_t> sites;
    for (const Linkable& peptide : linkable.all()) {
        if (!peptide.decoy) sites[index->alphabet().letters(linkable.form(peptide))] = peptide.sites;
    }
    using testing::Pair;
    EXPECT_THAT(sites,
                testing::ElementsAre(Pair("AAAAAKSSSSSK", 1 << 5 | 1 << 11),
                                     Pair("GGGGGRAAAAAKSSSSSK", 1 << 11 | 1 << 17), Pair("SSSSSK", 1 << 5)));
}

TEST(LinkablePeptides, KeepTheHeavyIsotopesOfALinkedResidue) {
    const std::vector<Protein> proteins{{"P", "", "AAAKAAAR"}};
    IndexInMemory index(proteins, {.fixed_mods = {Modification::parse("Label:13C(6)15N(2)@K")}});
    const LinkablePeptides linkable(proteins, {.kind = LinkerKind::dss, .protein_n_terminus = false},
                                    index.changeable());
    EXPECT_THAT(linkable.all(),
                testing::Each(testing::Field(
                    &Linkable::mass, testing::DoubleNear(peptide_mass("AAAKAAAR") + 8.014199, 1e-5))));
}

RC_GTEST_PROP(LinkFdr, IsTheLowestRateOfAnyThresholdWithinTheKind, ()) {
    std::vector<LinkWinner> winners(*rc::gen::inRange(0, 40));
    for (LinkWinner& winner : winners)
        winner = {static_cast<LinkKind>(*rc::gen::inRange(0, 2)),
                  static_cast<float>(*rc::gen::inRange(0, 12)), *rc::gen::element(0, 0, 0, 1, 1, 2)};
    const std::vector<double> q_values = link_q_values(winners, FdrEstimator::plain);
    for (std::size_t i = 0; i < winners.size(); ++i) {
        double lowest = 1;
        for (int threshold = 0; static_cast<float>(threshold) <= winners[i].score; ++threshold) {
            std::array<double, 3> count{};
            for (const LinkWinner& other : winners)
                count[other.decoys] +=
                    other.kind == winners[i].kind && other.score >= static_cast<float>(threshold);
            if (count[0] > 0) lowest = std::min(lowest, std::max(count[1] - count[2], count[2]) / count[0]);
        }
        RC_ASSERT(std::abs(q_values[i] - lowest) < 1e-12);
    }
}

TEST(LinkFdr, CountsADecoyLinkedToItselfAsOneDecoy) {
    const Linkable decoy{.decoy = true};
    const Linkable another{.decoy = true};
    EXPECT_EQ(LinkWinner::of({.a = {&decoy}, .b = {&decoy}}).decoys, 1);
    EXPECT_EQ(LinkWinner::of({.a = {&decoy}, .b = {&another}}).decoys, 2);
    EXPECT_EQ(LinkWinner::of({.a = {&decoy}}).decoys, 1);
}

TEST(Doublets, AreFollowedByAnMs3OfEachPeakWhereTheInstrumentCan) {
    DrawnSpectrum drawn;
    drawn.header.precursors = {{800, 4, {799, 801}}};
    std::vector<long> expected;
    for (const auto& [mass, charge, height] : {std::tuple(1700.0, 2, 9e5F), std::tuple(1338.0, 1, 5e5F)}) {
        for (const Mass stub : {dsso_alkene, dsso_thiol}) {
            drawn.peak(mz_of(mass + stub, charge), height)
                .peak(mz_of(mass + stub + isotope_step, charge), height / 2);
            expected.push_back(std::lround(mz_of(mass + stub, charge)));
        }
    }
    const auto notches_asked_of = [&, scan = drawn.noise(30).scan()](std::uint8_t max_level) {
        Controller controller({.strategies = {"doublets"},
                               .scheduler = {.queue_depth = 8},
                               .crosslink = {.kind = LinkerKind::dsso}},
                              {}, {.executes_requests = true, .max_level = max_level});
        std::vector<long> notches;
        for (const Decision& decision : controller.on_scan(scan).decisions) {
            if (decision.request.level == 3)
                notches.push_back(std::lround(decision.request.notches.front().centre()));
        }
        return notches;
    };
    EXPECT_EQ(notches_asked_of(3), expected);
    EXPECT_THAT(notches_asked_of(2), testing::IsEmpty());
}

TEST(Doublets, AreSaidToGoWithoutMs3WhereTheInstrumentHasNone) {
    const AcquisitionSettings settings{.strategies = {"doublets"}, .crosslink = {.kind = LinkerKind::dsso}};
    EXPECT_THAT(unmet_wants(settings, {.executes_requests = true, .max_level = 3}), testing::IsEmpty());
    EXPECT_THAT(unmet_wants(settings, {.executes_requests = true, .max_level = 2}),
                testing::Contains(testing::StartsWith("MS3")));
}

}  // namespace
}  // namespace ionpilot::test
