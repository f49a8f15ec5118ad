#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <numeric>
#include <set>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "chemistry/isobaric_tags.h"
#include "simulation/quantitation_score.h"
#include "support/child_process.h"
#include "support/public_data.h"
#include "support/scratch_folder.h"
#include "support/table.h"

namespace ionpilot {
namespace {

struct OpenMsReporters {
    std::string ms2_id;
    std::vector<double> intensities;
};

/// By the id of the MS3 scan. It leaves out scans without any reporter.
std::map<std::string, OpenMsReporters> read_consensus_xml(const std::filesystem::path& path) {
    const std::string xml = test::read_whole_file(path);
    std::map<std::string, OpenMsReporters> scans;
    for (std::size_t at = 0; (at = xml.find("<groupedElementList>", at)) != std::string::npos;) {
        const auto value_after = [&](const std::string& opening) {
            at = xml.find(opening, at) + opening.size();
            return xml.substr(at, xml.find('"', at) - at);
        };
        std::vector<double> intensities(10);
        for (double& intensity : intensities) intensity = std::stod(value_after(" it=\""));
        const std::string id = value_after(R"("scan_id" value=")");
        scans[id] = {value_after(R"("id_scan_id" value=")"), intensities};
    }
    return scans;
}

/// The share of one TMT 10 channel's ions that OpenMS, by default, takes to appear in another.
double openms_spill(int from, int into) {
    // Percentages at -2, -1, +1 and +2 carbon-13, each of which is two channels.
    constexpr std::array<std::array<double, 4>, 10> impurities{{{0, 0, 5.09, 0},
                                                                {0, 0.25, 5.27, 0},
                                                                {0, 0.37, 5.36, 0.15},
                                                                {0, 0.65, 4.17, 0.1},
                                                                {0.08, 0.49, 3.06, 0},
                                                                {0.01, 0.71, 3.07, 0},
                                                                {0, 1.32, 2.62, 0},
                                                                {0.02, 1.28, 2.75, 2.53},
                                                                {0.03, 2.08, 2.23, 0},
                                                                {0.08, 1.99, 1.65, 0}}};
    constexpr std::array steps{-4, -2, 2, 4};
    const std::array<double, 4>& lost = impurities.at(from);
    if (from == into) return 1 - std::reduce(lost.begin(), lost.end()) / 100;
    const auto* const step = std::ranges::find(steps, into - from);
    return step == steps.end() ? 0 : lost.at(step - steps.begin()) / 100;
}

/// OpenMS corrects for impurities by non-negative least squares. Its figures solve that problem for our
/// intensities exactly when the error's gradient is 0 in each channel, or positive in one that it holds at 0.
void expect_corrected_form_of(const test::Row& ours, const std::vector<double>& theirs) {
    const auto channels = reporter_channels(IsobaricTag::tmt10);
    std::array<double, 10> residuals{};
    for (int into = 0; into < 10; ++into) {
        residuals.at(into) = -ours.number(std::string(channels[into].name));
        for (int from = 0; from < 10; ++from) residuals.at(into) += openms_spill(from, into) * theirs[from];
    }
    for (int from = 0; from < 10; ++from) {
        double gradient = 0;
        for (int into = 0; into < 10; ++into) gradient += openms_spill(from, into) * residuals.at(into);
        EXPECT_NEAR(theirs[from] > 0 ? gradient : std::min(gradient, 0.0), 0, 1e-5 * std::ranges::max(theirs))
            << ours.text("spectrum_id") << ' ' << channels[from].name;
    }
}

class TaggedRun : public testing::Test {
protected:
    void run(test::Words arguments) const {
        arguments.insert(arguments.end(), {"--out", out, "--force"});
        const test::Finished finished = test::run_ionpilot(arguments);
        ASSERT_EQ(finished.status, 0) << finished.err;
    }
    [[nodiscard]] test::Table reporters_at(int level) const {
        test::Table rows = test::read_table(out / "reporters.tsv");
        std::erase_if(rows, [&](const test::Row& row) { return row.number("level") != level; });
        return rows;
    }

    test::ScratchFolder folder;
    std::filesystem::path out = folder / "out";
};

TEST_F(TaggedRun, GivesOpenMsReportersAndParentsInReplayAndSearchAlike) {
    REQUIRE_PUBLIC_DATA();
    const std::string file = test::public_data("tmt/mouse_TMT10_MS3_fusion.mzML");
    run({"replay", file, "--set", "reporters.tag=tmt10", "--set", "reporters.tolerance=2 mDa"});
    const test::Table rows = reporters_at(3);
    ASSERT_EQ(rows.size(), 106);
    const auto expected = read_consensus_xml(test::public_data("tmt/MS3TMT10Plex_test.consensusXML"));
    std::size_t compared = 0;
    for (const test::Row& row : rows) {
        const auto theirs = expected.find(row.text("spectrum_id"));
        const bool listed = theirs != expected.end();
        compared += listed ? 1 : 0;
        if (listed) {
            EXPECT_EQ(row.text("ms2_spectrum_id"), theirs->second.ms2_id);
        }
        expect_corrected_form_of(row, listed ? theirs->second.intensities : std::vector<double>(10));
    }
    EXPECT_EQ(compared, 95);

    run({"search", file, "--fasta", folder.write("p.fasta", ">P\nGASPVLRGASPVLK\n"), "--set",
         "reporters.tag=tmt10", "--set", "reporters.tolerance=2 mDa"});
    EXPECT_EQ(reporters_at(3), rows);
}

TEST_F(TaggedRun, ReadsReportersOfMs2ScansAndLinksMs3ScansThatListTheirNotches) {
    REQUIRE_PUBLIC_DATA();
    run({"replay", test::public_data("tmt/human_tmt10_ms2_qe.mzML"), "--set", "reporters.tag=tmt10"});
    EXPECT_EQ(reporters_at(2).size(), 35);
    run({"replay", test::public_data("tmt/tmtpro18_faims_sps_one_cycle.mzML"), "--method", "tmt-sps"});
    const test::Table rows = reporters_at(3);
    ASSERT_EQ(rows.size(), 1);
    EXPECT_NE(rows[0].text("ms2_spectrum_id"), "");
    EXPECT_EQ(rows[0].number("notches"), 10);
}

TEST_F(TaggedRun, InClosedLoopFollowsUpAcceptedMatchesOnlyAndMeasuresTheirRatios) {
    run({"simulate", "--method", "tmt-sps", "--instrument", "tribrid", "--set", "injection.gradient=40 s",
         "--set", "sample.tag=tmtpro18", "--set", "sample.generated_proteins=20"});
    std::set<std::string> accepted;
    for (const test::Row& psm : test::read_table(out / "psms.tsv")) {
        if (psm.text("decoy") == "0" && psm.number("live_q_value") <= 0.01)
            accepted.insert(psm.text("spectrum_id"));
    }
    for (const test::Row& row : reporters_at(3)) EXPECT_EQ(accepted.erase(row.text("ms2_spectrum_id")), 1);
    const QuantitationScore score = score_quantitation(out, 0.01).value();
    EXPECT_GE(score.proteins, 5);
    EXPECT_LT(score.error.value(), 0.2);
}

TEST_F(TaggedRun, WithoutASearchRequestsPlainTopN) {
    REQUIRE_PUBLIC_DATA();
    const std::string file = test::public_data("tmt/mouse_TMT10_MS3_fusion.mzML");
    run({"replay", file, "--method", "tmt-sps"});
    const test::Table requests = test::read_table(out / "requests.tsv");
    EXPECT_GT(requests.size(), 100);
    run({"replay", file, "--method", "tmt-sps", "--set", "acquisition.strategies=dda"});
    EXPECT_EQ(test::read_table(out / "requests.tsv"), requests);
}

TEST_F(TaggedRun, IsRefusedWithTheWrongTagOrAnInstrumentWithoutMs3) {
    const test::Finished wrong_tag =
        test::run_ionpilot({"method", "check", "tmt-sps", "--set", "reporters.tag=tmt10"});
    EXPECT_EQ(wrong_tag.status, 2);
    EXPECT_THAT(wrong_tag.err, testing::HasSubstr("TMT6plex@N-term"));
    const test::Finished no_ms3 =
        test::run_ionpilot({"compare", "--method", "tmt-sps", "--instrument", "orbitrap"});
    EXPECT_EQ(no_ms3.status, 2);
    EXPECT_THAT(no_ms3.err, testing::HasSubstr("MS level"));
}

TEST_F(TaggedRun, IsScoredByTheSummedMs3ReportersOfAcceptedMatches) {
    folder.write("truth_channels.tsv",
                 "protein\tchannel\tshare\nA\tx\t0.2\nA\ty\t0.8\nB\tx\t0.5\nB\ty\t0.5\n");
    folder.write("proteins.tsv", "group\tproteins\tdecoy\tq_value\n1\tA\t0\t0\n2\tB\t0\t0\n");
    folder.write("peptides.tsv", "sequence\tgroup\tdecoy\tq_value\nAA\t1\t0\t0\nBB\t2\t0\t0\n");
    folder.write(
        "psms.tsv",
        "spectrum_id\tsequence\tdecoy\tq_value\n1\tAA\t0\t0\n2\tAA\t0\t0\n3\tAA\t0\t0.5\n4\tBB\t0\t0\n");
    folder.write(
        "reporters.tsv",
        "level\tms2_spectrum_id\tx\ty\n3\t1\t1\t3\n3\t2\t3\t1\n3\t3\t0\t9\n2\t4\t5\t5\n3\t4\t5\t0\n");
    const QuantitationScore score = score_quantitation(folder.path(), 0.01).value();
    EXPECT_EQ(score.proteins, 1);
    // Halves, against a fifth and four fifths: log2(2.5) and log2(1.6) add up to 2.
    EXPECT_NEAR(score.error.value(), 1, 1e-9);
    EXPECT_EQ(score.regulated_error, score.error);
}

}  // namespace
}  // namespace ionpilot
