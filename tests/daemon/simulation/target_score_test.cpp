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
        return count_fragmented_targets(truth, std::vector{target});
    };
    EXPECT_EQ(count({.mz = 500.3, .charge = 2, .sequence = "EIVLSK"}), 1);
    EXPECT_EQ(count({600.302}), 1);
    EXPECT_EQ(count({.mz = 500.3, .charge = 2, .sequence = "LIVESK"}), 0);
    EXPECT_EQ(count({500.3, 3}), 0);
    EXPECT_EQ(count({500.31}), 0);
    EXPECT_EQ(count({500.6}), 0);
}

}  // namespace
}  // namespace ionpilot::test
