#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "library/library_reader.h"
#include "support/child_process.h"
#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

using testing::ElementsAre;
using testing::Pair;

class ExportCommand : public testing::Test {
protected:
    ExportCommand() {
        folder.write("summary.json", R"({"identifications": {"fdr_threshold": 0.05}})");
        write_psms(
            "a.mgf\tone\t10\t2\t233.1\t1\tAM[Oxidation]DK\tP1\t0\t3\t0\n"
            "a.mgf\ttwice\t30\t2\t233.1\t1\tAM[Oxidation]DK\tP1;P%3B2\t0\t4\t0.04\n"
            "a.mgf\ttwice\t30\t2\t145.1\t2\tAAK\tP1\t0\t9\t0.06\n"
            "a.mgf\tone\t10\t2\t145.1\t1\tAAR\tDECOY_P1\t1\t2\t0\n"
            "a.mgf\tone\t10\t2\t145.1\t1\tGGK\tP1\t0\t1\t0.06\n");
    }

    void write_psms(const std::string& rows) {
        folder.write("psms.tsv",
                     "file\tspectrum_id\trt_s\tcharge\tprecursor_"
                     "mz\trank\tpeptide\tproteins\tdecoy\tscore\tq_value\n" +
                         rows);
    }

    /// The m/z of each sequence's peaks.
    [[nodiscard]] std::map<std::string, std::vector<Mz>> exported(test::Words arguments = {}) const {
        arguments.insert(arguments.end(), {"--force", "--spectra", spectra});
        const test::Finished finished = run_export(arguments);
        EXPECT_EQ(finished.status, 0) << finished.err;
        std::map<std::string, std::vector<Mz>> peaks;
        LibraryReader reader(library);
        for (LibraryEntry entry; reader.next(entry);) peaks[entry.sequence] = entry.mz;
        return peaks;
    }

    [[nodiscard]] test::Finished run_export(test::Words arguments) const {
        arguments.insert(arguments.begin(),
                         {"export", folder.path(), "--format", "library", "--to", library});
        return test::run_ionpilot(arguments);
    }

    test::ScratchFolder folder;
    std::filesystem::path library = folder / "out.mzSpecLib.txt";
    std::filesystem::path spectra = folder.write(
        "a.mgf",
        "BEGIN IONS\nTITLE=one\nRTINSECONDS=10\nPEPMASS=233.1\n100 1\nEND IONS\n"
        "BEGIN IONS\nTITLE=twice\nRTINSECONDS=20\nPEPMASS=233.1\n200 2\nEND IONS\n"
        "BEGIN IONS\nTITLE=twice\nRTINSECONDS=30\nPEPMASS=233.1\n147.1128 3.5\n300 7\nEND IONS\n");
};

TEST_F(ExportCommand, WritesTheBestAcceptedMatchOfEachPrecursorWithItsSpectrum) {
    const test::Finished finished = run_export({"--spectra", spectra});
    ASSERT_EQ(finished.status, 0) << finished.err;
    LibraryReader reader(library);
    LibraryEntry entry;
    ASSERT_TRUE(reader.next(entry));
    EXPECT_EQ(entry,
              (LibraryEntry{
                  "AMDK", {{1, "Oxidation", 15.994915}}, 2, 30, {"P1", "P;2"}, {147.1128, 300}, {3.5, 7}}));
    EXPECT_FALSE(reader.next(entry));
    EXPECT_EQ(reader.report().skipped(), 0U);
}

TEST_F(ExportCommand, TakesAStricterThresholdThanTheRuns) {
    EXPECT_THAT(exported({"--max-q-value", "0.01"}), ElementsAre(Pair("AMDK", ElementsAre(100))));
}

TEST_F(ExportCommand, LeavesOutAcceptedPrecursorsThatScoreAmongDecoysUnlessGivenAQValue) {
    // 40 sure precursors, a decoy, and 12 more: 1 in 52 overall, but 1 in 12 where those lie.
    std::string rows;
    for (std::size_t i = 0; i <= 52; ++i) {
        const std::string row = "a.mgf\tone\t10\t2\t233.1\t1\t" + std::string(i + 1, 'G') + "K\tP1\t" +
                                (i == 40 ? "1\t" : "0\t") + std::to_string(60 - i) + "\t0.02\n";
        rows += i == 40 ? row : row + row;  // A precursor counts once, however often it is matched.
    }
    write_psms(rows);
    EXPECT_EQ(exported().size(), 40U);
    EXPECT_EQ(exported({"--max-q-value", "0.05"}).size(), 52U);
    folder.write("method.toml", "[search]\ndecoys_per_target = 2\n");
    EXPECT_EQ(exported().size(), 52U);
}

TEST_F(ExportCommand, SharesOutThePeaksOfAChimericSpectrum) {
    write_psms(
        "a.mgf\tone\t10\t2\t240.6\t1\tAM[Oxidation]DK\tP1\t0\t9\t0\n"
        "a.mgf\tone\t10\t2\t240.1\t2\tGYEK\tP1\t0\t8\t0\n");
    // y1 of both, b2 and then y2 of each, and a peak of neither.
    folder.write("a.mgf",
                 "BEGIN IONS\nTITLE=one\nRTINSECONDS=10\nPEPMASS=240.6\n"
                 "147.1128 1\n219.0798 1\n221.0921 1\n262.1397 1\n276.1554 1\n300 1\nEND IONS\n");
    EXPECT_THAT(exported(), ElementsAre(Pair("AMDK", ElementsAre(147.1128, 219.0798, 262.1397)),
                                        Pair("GYEK", ElementsAre(221.0921, 276.1554))));
}

TEST_F(ExportCommand, KeepsOnlyAPeptidesOwnPeaksOfAWideWindow) {
    write_psms("a.mzXML\tscan=1\t10\t2\t240.1\t1\tGYEK\tP1\t0\t8\t0\n");
    const auto peaks_from = [&](const std::string& width) {
        // The peaks are at 276.15625, which is y2, and 300.
        spectra = folder.write(
            "a.mzXML",
            R"(<mzXML><msRun><scan num="1" msLevel="2" peaksCount="2" retentionTime="PT10S">)"
            R"(<precursorMz windowWideness=")" +
                width +
                R"(">240</precursorMz>)"
                R"(<peaks precision="32" byteOrder="network">Q4oUAD+AAABDlgAAP4AAAA==</peaks></scan></msRun></mzXML>)");
        return exported()["GYEK"];
    };
    EXPECT_THAT(peaks_from("2"), ElementsAre(276.15625, 300));
    EXPECT_THAT(peaks_from("20"), ElementsAre(276.15625));
}

TEST_F(ExportCommand, RefusesTheSpectraOfAnotherRun) {
    folder.write("a.mgf", "BEGIN IONS\nTITLE=twice\nRTINSECONDS=31\nPEPMASS=233.1\n100 1\nEND IONS\n");
    EXPECT_THAT(run_export({"--spectra", spectra}).err, testing::HasSubstr("none of its spectra is found"));
    EXPECT_FALSE(std::filesystem::exists(library));
}

TEST_F(ExportCommand, KeepsAnExistingFileUnlessForcedAndAbleToReplaceIt) {
    folder.write(library.filename().string(), "precious");
    EXPECT_THAT(run_export({"--spectra", spectra}).err, testing::HasSubstr("--force"));
    const test::Finished without_spectra = run_export({"--force"});
    EXPECT_EQ(without_spectra.status, 2);
    EXPECT_THAT(without_spectra.err, testing::HasSubstr("a.mgf; give each of those with --spectra"));
    EXPECT_EQ(test::read_whole_file(library), "precious");
    EXPECT_EQ(run_export({"--force", "--spectra", spectra}).status, 0);
    EXPECT_THAT(test::read_whole_file(library), testing::StartsWith("<mzSpecLib>\n"));
}

}  // namespace
}  // namespace ionpilot
