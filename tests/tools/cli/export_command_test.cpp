#include <filesystem>
#include <string>
#include <vector>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "library/library_reader.h"
#include "support/child_process.h"
#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

class ExportCommand : public testing::Test {
protected:
    ExportCommand() {
        folder.write("summary.json", R"({"identifications": {"fdr_threshold": 0.05}})");
        folder.write(
            "psms.tsv",
            "file\tspectrum_id\trt_s\tcharge\tprecursor_mz\trank\tpeptide\tproteins\tdecoy\tscore\tq_value\n"
            "a.mgf\tone\t10\t2\t233.1\t1\tAM[Oxidation]DK\tP1\t0\t3\t0\n"
            "a.mgf\ttwice\t30\t2\t233.1\t1\tAM[Oxidation]DK\tP1;P%3B2\t0\t4\t0.04\n"
            "a.mgf\ttwice\t30\t2\t145.1\t2\tAAK\tP1\t0\t9\t0\n"
            "a.mgf\tone\t10\t2\t145.1\t1\tAAR\tDECOY_P1\t1\t9\t0\n"
            "a.mgf\tone\t10\t2\t145.1\t1\tGGK\tP1\t0\t1\t0.06\n");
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
    ASSERT_EQ(run_export({"--spectra", spectra, "--max-q-value", "0.01"}).status, 0);
    LibraryReader reader(library);
    LibraryEntry entry;
    ASSERT_TRUE(reader.next(entry));
    EXPECT_EQ(entry.mz, std::vector<Mz>{100});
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
