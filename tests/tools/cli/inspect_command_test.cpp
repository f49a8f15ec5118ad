#include <algorithm>
#include <cmath>
#include <string>

#include <gmock/gmock.h>

#include "support/child_process.h"
#include "support/public_data.h"
#include "support/scratch_folder.h"
#include "support/table.h"

namespace ionpilot::test {
namespace {

using testing::HasSubstr;

constexpr const char* late_then_early =
    "BEGIN IONS\nTITLE=late\nPEPMASS=600.25\nCHARGE=3+\nRTINSECONDS=20\n100 1\n200 2\nEND IONS\n"
    "BEGIN IONS\nTITLE=early\nPEPMASS=500.5\nRTINSECONDS=10\n100 1\nEND IONS\n";

TEST(InspectCommand, ListsScansInTimeOrder) {
    const ScratchFolder folder;
    const Finished listed = run_ionpilot({"inspect", folder.write("two.mgf", late_then_early)});
    EXPECT_EQ(listed.status, 0);
    EXPECT_EQ(listed.out,
              "spectrum_id\tms_level\trt_s\tpeaks\tprecursor_mz\tcharge\n"
              "early\t2\t10.0000\t1\t500.500000\t0\n"
              "late\t2\t20.0000\t2\t600.250000\t3\n");
}

TEST(InspectCommand, SaysWhyAFileWithoutSurveysHasNoEnvelopes) {
    const ScratchFolder folder;
    const Finished listed =
        run_ionpilot({"inspect", folder.write("two.mgf", late_then_early), "--envelopes"});
    EXPECT_EQ(listed.status, 0);
    EXPECT_TRUE(parse_table(listed.out).empty());
    EXPECT_THAT(listed.err, HasSubstr("high-resolution MS1"));
}

TEST(InspectCommand, RefusesAMissingFileWithoutPrintingATable) {
    const ScratchFolder folder;
    const Finished listed = run_ionpilot({"inspect", folder / "absent.mzML"});
    EXPECT_EQ(listed.status, 2);
    EXPECT_EQ(listed.out, "");
    EXPECT_THAT(listed.err, HasSubstr("absent.mzML"));
}

TEST(InspectCommand, ListsTheEnvelopeOfAnIdentifiedPeptide) {
    REQUIRE_PUBLIC_DATA();
    const Table rows =
        parse_table(run_ionpilot({"inspect", public_data("dda/hek293_a.mzML"), "--envelopes"}).out);
    const auto is_glglddalepr = [](const Row& row) {
        return row.text("spectrum_id").ends_with("scan=1") && row.number("charge") == 2 &&
               std::abs(row.number("mono_mz") - 578.30385) < 0.003;
    };
    EXPECT_EQ(std::ranges::count_if(rows, is_glglddalepr), 1);
}

TEST(InspectCommand, KeepsATitleAsTextInItsTableAndAnElementInItsMessage) {
    const ScratchFolder folder;
    const auto inspect = [&](const char* bytes) {
        return run_ionpilot({"inspect", folder.write("a", bytes)});
    };
    EXPECT_THAT(inspect("BEGIN IONS\nTITLE==1\t\"a\"\u2028<b>\nEND IONS\n").out,
                HasSubstr("\n\"'=1 \"\"a\"\" <b>\"\t2\t"));
    EXPECT_THAT(inspect("<a\x1b[2J>").err, HasSubstr("(<a [2J>)"));
}

}  // namespace
}  // namespace ionpilot::test
