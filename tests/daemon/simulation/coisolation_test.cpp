#include <gtest/gtest.h>

#include "simulation/run_score.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

TEST(Coisolation, CountsEachPrecursorsCompanionsAndACrossLinkOnce) {
    const ScratchFolder folder;
    folder.write("truth.tsv",
                 "spectrum_id\tsequence\tshare\tkind\n"
                 "1\tAK\t0.5\tpeptide\n1\tCK\t0.3\tforeign\n1\tDK\t0.2\tcross-link\n1\tEK\t0.2\tcross-link\n"
                 "2\tAK\t1\tpeptide\n");
    for (const char* table : {"psms.tsv", "peptides.tsv", "proteins.tsv"}) folder.write(table, "decoy\n");
    const RunScore score(folder.path(), 0.01);
    EXPECT_EQ(score.isolated_precursors, 4);
    EXPECT_EQ(score.companions, 6);
}

}  // namespace
}  // namespace ionpilot::test
