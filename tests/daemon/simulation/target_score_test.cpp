#include "simulation/target_score.h"

#include <vector>

#include <gtest/gtest.h>

#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

TEST(TargetScore, CountsATargetOnlyWhenItsOwnIonWasAFairPartOfAScan) {
    const ScratchFolder folder;
    const auto truth = folder.write("truth.tsv",
                                    "spectrum_id\tsequence\tshare\tcharge\tmono_mz\n"
                                    "1\tELVISK\t0.5\t2\t500.3\n1\tFAINTK\t0.09\t2\t500.6\n"
                                    "2\tFAINTR\t0.05\t3\t600.3\n3\tELVISK\t0.9\t2\t500.3\n");
    const auto count = [&](const ListedPrecursor& target) {
        return score_targets(truth, std::vector{target}, {true}).fragmented;
    };
    EXPECT_EQ(count({{500.3, 2}, "EIVLSK"}), 1);
    EXPECT_EQ(count({600.302}), 1);
    EXPECT_EQ(count({{500.3, 2}, "LIVESK"}), 0);
    EXPECT_EQ(count({500.3, 3}), 0);
    EXPECT_EQ(count({500.31}), 0);
    EXPECT_EQ(count({500.6}), 0);
}

TEST(TargetScore, LeavesOutOfTheElutingOnlyThoseWithNoApexInTheRun) {
    const std::vector<simulator::Analyte> analytes{{.chains = {{"ELVISK"}}}};
    const auto ion = [](Mz mz, RunTime apex_s) {
        return simulator::Ion{.mono_mz = mz, .charge = 2, .peak = {apex_s}};
    };
    const std::vector ions{ion(400, -1), ion(500, 1), ion(600, 59), ion(700, 61)};
    const std::vector<ListedPrecursor> targets{{400}, {500}, {600}, {700}, {800}};
    const std::vector<bool> eluting = find_eluting_targets(targets, ions, analytes, 60);
    EXPECT_EQ(eluting, (std::vector{false, true, true, false, false}));

    const ScratchFolder folder;
    const auto truth = folder.write(
        "truth.tsv", "spectrum_id\tsequence\tshare\tcharge\tmono_mz\n1\tAK\t1\t2\t400\n2\tAK\t1\t2\t500\n");
    const TargetScore score = score_targets(truth, targets, eluting);
    EXPECT_EQ(score.fragmented, 2);
    EXPECT_EQ(score.eluting, 2);
    EXPECT_EQ(score.eluting_and_fragmented, 1);
}

}  // namespace
}  // namespace ionpilot::test
