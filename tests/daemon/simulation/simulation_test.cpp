#include "simulation/simulation.h"

#include <sstream>

#include <gmock/gmock.h>

#include "output/tsv_reader.h"
#include "output/tsv_writer.h"
#include "simulation/comparison.h"
#include "simulation/simulation_keys.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

TEST(InstrumentProfile, IsWrittenAsTomlThatLoadsToTheSame) {
    const test::ScratchFolder folder;
    for (const std::string_view name : built_in_instrument_names()) {
        const Simulation simulation =
            load_simulation(name, std::vector<std::string>{"sample.tag=tmt11", "faults.lost=0.1"});
        EXPECT_EQ(load_simulation(folder.write("saved.toml", simulation_toml(simulation)).string()),
                  simulation);
    }
}

TEST(InstrumentProfile, StartsFromABuiltInOneAndNamesEachFault) {
    const test::ScratchFolder folder;
    const Simulation slow = load_simulation(
        folder.write("slow.toml", "base = 'tribrid'\n[delays]\ndelivery = '0.1 s'\n").string());
    EXPECT_EQ(slow.instrument.name, "slow");
    EXPECT_TRUE(slow.instrument.has_ion_trap);
    EXPECT_EQ(slow.instrument.delays.delivery_ms, 100);

    const std::string bad = folder.write("bad.toml", "[delays]\ndelivry = '1 ms'\n[faults]\nlost = 2\n");
    EXPECT_THAT(
        [&] { (void)load_simulation(bad); },
        test::refuses_with(R"(bad.toml:2: unknown key "delays.delivry"; did you mean "delays.delivery"?)"));
    EXPECT_THAT([&] { (void)load_simulation(bad); }, test::refuses_with("bad.toml:4: faults.lost"));
    EXPECT_THAT([] { (void)load_simulation("tribid"); }, test::refuses_with(R"(did you mean "tribrid"?)"));
}

TEST(InstrumentProfile, SharesNoTableWithAMethod) {
    Method method;
    for (const MethodTable& table : tables_of(method))
        EXPECT_FALSE(is_simulation_override(std::string(table.name) + ".key=1"));
    EXPECT_TRUE(is_simulation_override("Sample.load=1"));
}

TEST(Grid, HasAnAxisForEachRepeatedKey) {
    const std::vector<GridPoint> grid =
        grid_of(std::vector<std::string>{"a.x=1", "b.y=5", "a.x=2", "c.z=7", "c.z=8"});
    ASSERT_EQ(grid.size(), 4);
    EXPECT_EQ(grid[2].label, "a.x=2 c.z=7");
    EXPECT_THAT(grid[2].overrides, testing::ElementsAre("a.x=2", "b.y=5", "c.z=7"));
}

TEST(Spread, IsTheMeanAndTheSampleDeviation) {
    const Spread spread = spread_of(std::vector<double>{2, 4, 4, 4, 5, 5, 7, 9}).value();
    EXPECT_EQ(spread.mean, 5);
    EXPECT_NEAR(*spread.deviation, 2.138, 0.001);
    EXPECT_FALSE(spread_of(std::vector<double>{1})->deviation);
}

TEST(TsvReader, GivesBackTheTextThatWasWritten) {
    const std::vector<std::string> texts{"=SUM(A1)", "a \"b\"", "'plain", "", "\"-x\""};
    std::ostringstream stream;
    TsvWriter(stream, {"a", "b", "c", "d", "e"}).row(texts);
    const test::ScratchFolder folder;
    TsvReader table(folder.write("table.tsv", stream.str() + "short\n"));
    ASSERT_TRUE(table.next());
    EXPECT_EQ(
        (std::vector{table.text("a"), table.text("b"), table.text("c"), table.text("d"), table.text("e")}),
        texts);
    EXPECT_THAT([&] { (void)table.number("b"); }, test::refuses_with("table.tsv:2"));
    EXPECT_THAT([&] { (void)table.next(); }, test::refuses_with("1 cells, where the header has 5"));
}

TEST(RunScore, CountsWhatIsRightWrongRedundantAndChimeric) {
    const test::ScratchFolder folder;
    folder.write("truth.tsv",
                 "spectrum_id\tsequence\tshare\n"
                 "1\tAIK\t0.9\n1\tCCK\t0.1\n"
                 "2\tAIK\t0.5\n2\tDDK\t0.4\n"
                 "3\tEEK\t1\n4\tEEK\t1\n");
    folder.write("psms.tsv",
                 "spectrum_id\tsequence\tproteins\tdecoy\tq_value\tlive_q_value\n"
                 "1\tALK\tP1;P2\t0\t0\t0.5\n"
                 "2\tDDK\tP3\t0\t0.01\t0\n"
                 "3\tDDK\tP3\t0\t0\t0\n"
                 "4\tEEK\tP5\t0\t0.02\t0.5\n"
                 "5\tFFK\tP4\t0\t0\t0.5\n"
                 "6\tGGK\tP6\t1\t0\t0\n");
    folder.write("peptides.tsv",
                 "sequence\tdecoy\tq_value\nALK\t0\t0\nDDK\t0\t0\nFFK\t0\t0\nEEK\t0\t0.02\nGGK\t1\t0\n");
    folder.write("proteins.tsv", "proteins\tdecoy\tq_value\nP2;P9\t0\t0\nP4\t0\t0\nP5\t0\t0.5\n");
    const RunScore score(folder.path(), 0.01);
    const auto counts = [](const Tally& tally) { return std::pair<int, int>(tally.right, tally.wrong); };
    EXPECT_EQ(counts(score.psms), std::pair(2, 2));
    EXPECT_EQ(counts(score.live_psms), std::pair(1, 1));
    EXPECT_EQ(counts(score.peptides), std::pair(2, 1));
    EXPECT_EQ(counts(score.proteins), std::pair(1, 1));
    EXPECT_EQ(score.redundant_scans, 1);
    EXPECT_EQ(score.chimeric_scans, 1);
}

}  // namespace
}  // namespace ionpilot
