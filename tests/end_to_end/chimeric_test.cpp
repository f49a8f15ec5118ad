#include <cmath>
#include <set>
#include <string>

#include <gmock/gmock.h>

#include "support/child_process.h"
#include "support/scratch_folder.h"
#include "support/table.h"

namespace ionpilot::test {
namespace {

class ChimericRun : public testing::TestWithParam<const char*> {};

INSTANTIATE_TEST_SUITE_P(Methods, ChimericRun, testing::Values("top-n", "adaptive"));

TEST_P(ChimericRun, NamesFurtherPeptidesThatWereThereAndSpendsNoScanOnThem) {
    const ScratchFolder out;
    const Finished run = run_ionpilot({"simulate", "--method", GetParam(), "--minutes", "0.5", "--set",
                                       "sample.generated_proteins=100", "--set", "dda.isolation_width=4 Th",
                                       "--set", "search.peptides_per_spectrum=3", "--out", out.path()});
    ASSERT_EQ(run.status, 0) << run.err;
    std::set<std::string> fragmented;
    for (const Row& row : read_table(out / "truth.tsv"))
        fragmented.insert(row.text("spectrum_id") + row.text("sequence"));
    const Table requests = read_table(out / "requests.tsv");

    int accepted = 0;
    int wrong = 0;
    for (const Row& match : read_table(out / "psms.tsv")) {
        if (match.text("rank") == "1" || match.text("decoy") != "0" || match.number("live_q_value") > 0.01)
            continue;
        ++accepted;
        wrong += fragmented.contains(match.text("spectrum_id") + match.text("sequence")) ? 0 : 1;
        const auto fragments_it_soon_after = [&](const Row& request) {
            return request.text("kind") == "ms2" && request.text("charge") == match.text("charge") &&
                   std::abs(request.number("mono_mz") - match.number("precursor_mz")) < 0.001 &&
                   std::abs(request.number("time_s") - match.number("rt_s") - 3) < 2.5;
        };
        EXPECT_EQ(std::ranges::count_if(requests, fragments_it_soon_after), 0) << match.text("peptide");
    }
    EXPECT_GT(accepted, 10);
    EXPECT_LE(wrong, accepted / 10);
    EXPECT_EQ(run_ionpilot({"verify", out.path()}).status, 0);
}

}  // namespace
}  // namespace ionpilot::test
