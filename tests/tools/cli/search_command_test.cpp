#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <ostream>
#include <set>
#include <span>
#include <string>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "chemistry/residue.h"
#include "support/child_process.h"
#include "support/public_data.h"
#include "support/scratch_folder.h"
#include "support/summary.h"
#include "support/synthetic_sample.h"
#include "support/table.h"

namespace ionpilot {
namespace {

using testing::HasSubstr;

class SearchCommand : public testing::Test {
protected:
    [[nodiscard]] test::Finished search(test::Words arguments) const {
        arguments.insert(arguments.begin(), {"search", "--fasta", fasta, "--out", out});
        return test::run_ionpilot(arguments, {"XDG_CACHE_HOME=" + folder.path().string()});
    }

    test::ScratchFolder folder;
    test::SyntheticSample sample{2, 6};
    std::filesystem::path fasta = folder.write("sample.fasta", sample.fasta);
    std::filesystem::path first = folder.write("a.mgf", test::to_mgf(std::span(sample.spectra).first(40)));
    std::filesystem::path second = folder.write("b.mgf", test::to_mgf(std::span(sample.spectra).last(40)));
    std::filesystem::path out = folder / "out";
};

TEST_F(SearchCommand, PoolsItsFilesUnderOneFdr) {
    const test::Finished finished =
        search({first, second, "--set", "fdr.estimator=plus-one", "--set", "fdr.threshold=0.2"});
    ASSERT_EQ(finished.status, 0) << finished.err;
    const test::Table psms = test::read_table(out / "psms.tsv");
    ASSERT_EQ(psms.size(), 80);
    for (std::size_t i = 0; i < psms.size(); ++i) {
        EXPECT_EQ(psms[i].text("file"), i < 40 ? "a.mgf" : "b.mgf");
        EXPECT_EQ(psms[i].text("sequence"), sample.spectra[i < 40 ? i : i - 20].sequence);
        EXPECT_EQ(psms[i].number("q_value"), 1.0 / 80);
    }
    const auto summary = test::read_summary(out);
    EXPECT_EQ(summary["scans"]["ms2"], 80);
    EXPECT_EQ(summary["identifications"]["psms"], 80);
    EXPECT_EQ(summary["identifications"]["peptides"], 60);
    EXPECT_EQ(summary["identifications"]["proteins"], 6);
    EXPECT_EQ(summary["latency_us"]["search"]["count"], 80);
    EXPECT_THAT(test::read_whole_file(out / "method.toml"), HasSubstr("estimator = \"plus-one\""));
}

TEST_F(SearchCommand, SaysWhenItSetsAFastaFilesDecoysAsideAndNothingOfRequests) {
    folder.write("sample.fasta", sample.fasta + ">DECOY_P1\nKEDITPEPK\n>DECOY_P2\nRELPMASK\n");
    const test::Finished finished = search({first});
    EXPECT_THAT(finished.err, HasSubstr("set aside 2 decoy proteins"));
    EXPECT_THAT(finished.err, testing::Not(HasSubstr("requests")));
}

TEST_F(SearchCommand, KeepsOddAccessionsAsText) {
    folder.write("sample.fasta",
                 ">=A;B\n" + sample.spectra[0].sequence + "\n>C\n" + sample.spectra[0].sequence + "\n");
    ASSERT_EQ(search({first}).status, 0);
    EXPECT_EQ(test::read_table(out / "proteins.tsv").at(0).text("proteins"), "'=A%3BB;C");
}

TEST_F(SearchCommand, ReplacesAnEarlierRunOnlyWhenForcedAndOnlyWithAWholeOne) {
    ASSERT_EQ(search({first}).status, 0);
    EXPECT_EQ(search({second}).status, 2);
    EXPECT_EQ(search({second, folder.write("notes.txt", "no spectra here\n"), "--force"}).status, 2);
    EXPECT_EQ(test::read_table(out / "psms.tsv").at(0).text("file"), "a.mgf");
    EXPECT_EQ(search({second, "--force"}).status, 0);
    EXPECT_EQ(test::read_table(out / "psms.tsv").at(0).text("file"), "b.mgf");
}

TEST_F(SearchCommand, RefusesAMissingFileBeforeAnyWork) {
    const test::Finished finished = search({first, folder / "absent.mgf"});
    EXPECT_EQ(finished.status, 2);
    EXPECT_THAT(finished.err, HasSubstr("absent.mgf"));
    EXPECT_THAT(finished.err, testing::Not(HasSubstr("indexing")));
}

TEST_F(SearchCommand, RefusesAFileGivenTwice) {
    const test::Finished finished = search({first, folder / "./a.mgf"});
    EXPECT_EQ(finished.status, 2);
    EXPECT_THAT(finished.err, HasSubstr("twice"));
}

TEST_F(SearchCommand, NeedsAFastaFile) {
    const test::Finished finished = test::run_ionpilot({"search", first, "--out", out});
    EXPECT_EQ(finished.status, 2);
    EXPECT_THAT(finished.err, HasSubstr("--fasta"));
}

/// Runs a command on recordings in the public data, and returns its psms.tsv without the timings.
test::Table psms_from(test::Words arguments, const test::Words& runs, const std::string& organism) {
    const test::ScratchFolder out;
    for (const std::string& run : runs) arguments.push_back(test::public_data("dda/" + run + ".mzML"));
    arguments.insert(arguments.end(),
                     {"--fasta", test::public_data("fasta/" + organism + ".fasta.gz"), "--out", out.path()});
    const test::Finished finished = test::run_ionpilot(arguments);
    EXPECT_EQ(finished.status, 0) << finished.err;
    test::Table psms = test::read_table(out / "psms.tsv");
    for (test::Row& row : psms) row.cells.erase("search_us");
    return psms;
}

TEST(SearchCommandOnRealData, GivesTheMatchesOfAReplayOnAnyNumberOfThreads) {
    REQUIRE_PUBLIC_DATA();
    const test::Table replayed = psms_from({"replay"}, {"hek293_b"}, "human");
    ASSERT_GT(replayed.size(), 200);
    EXPECT_TRUE(psms_from({"search", "--threads", "1"}, {"hek293_b"}, "human") == replayed);
    EXPECT_TRUE(psms_from({"search", "--threads", "3"}, {"hek293_b"}, "human") == replayed);
}

TEST(SearchCommandOnRealData, TreatsHumanSpectraAgainstABacteriumAsChance) {
    REQUIRE_PUBLIC_DATA();
    const test::Table psms = psms_from({"search"}, {"hek293_a", "hek293_b", "human_low_input"}, "shewanella");
    const auto count = static_cast<double>(psms.size());
    const auto share = [&](const auto& holds) {
        return static_cast<double>(std::ranges::count_if(psms, holds)) / count;
    };
    ASSERT_GT(count, 600);
    EXPECT_NEAR(share([](const test::Row& row) { return row.text("decoy") == "1"; }), 0.5,
                1.5 / std::sqrt(count));
    for (const char* q_value : {"q_value", "live_q_value"})
        EXPECT_LE(share([&](const test::Row& row) {
                      return row.text("decoy") == "0" && row.number(q_value) <= 0.01;
                  }),
                  0.01)
            << q_value;
    for (const double limit : {0.01, 0.1, 0.5, 0.9})
        EXPECT_NEAR(share([&](const test::Row& row) { return row.number("spectrum_p_value") <= limit; }),
                    limit, std::min(2 * limit, 0.1));
}

/// Spectra to which Comet and Sage, each at 1% FDR, give the same peptide.
struct ReferenceSet {
    std::string name;
    std::string organism;
    test::Words runs;

    friend std::ostream& operator<<(std::ostream& stream, const ReferenceSet& set) {
        return stream << set.name;
    }
};

std::string spectrum_and_sequence(const test::Row& row) {
    std::string sequence = row.text("sequence");
    std::ranges::transform(sequence, sequence.begin(), fold_isoleucine);
    return row.text("file") + '\t' + row.text("spectrum_id") + '\t' + sequence;
}

class AgreementOnRealData : public testing::TestWithParam<ReferenceSet> {};

TEST_P(AgreementOnRealData, SearchNamesThePeptidesThatCometAndSageAgreeOn) {
    REQUIRE_PUBLIC_DATA();
    const ReferenceSet& set = GetParam();
    std::set<std::string> accepted;
    for (const test::Row& row : psms_from({"search"}, set.runs, set.organism))
        if (row.text("decoy") == "0" && row.number("q_value") <= 0.01)
            accepted.insert(spectrum_and_sequence(row));
    const test::Table reference = test::read_table(test::public_data("reference/" + set.name + ".tsv"));
    const auto agreed = std::ranges::count_if(
        reference, [&](const test::Row& row) { return accepted.contains(spectrum_and_sequence(row)); });
    std::cout << agreed << " of " << reference.size() << " reference rows agree; " << accepted.size()
              << " PSMs accepted\n";
    EXPECT_GE(static_cast<double>(agreed) / static_cast<double>(reference.size()), 0.92);
}

INSTANTIATE_TEST_SUITE_P(Reference, AgreementOnRealData,
                         testing::Values(ReferenceSet{"hek293", "human", {"hek293_a", "hek293_b"}},
                                         ReferenceSet{"human_low_input", "human", {"human_low_input"}},
                                         ReferenceSet{"mouse_hcd", "mouse", {"mouse_hcd"}},
                                         ReferenceSet{"mouse_ion_trap", "mouse", {"mouse_ion_trap"}}));

}  // namespace
}  // namespace ionpilot
