#include <gmock/gmock.h>

#include "support/child_process.h"
#include "support/summary.h"
#include "support/table.h"

namespace ionpilot::test {
namespace {

Words on_a_small_sample(Words arguments) {
    arguments.insert(arguments.end(), {"--minutes", "0.3", "--set", "sample.generated_proteins=40"});
    return arguments;
}

/// The tables that a seed decides.
std::vector<Table> decided_tables(const std::filesystem::path& folder) {
    Table psms = read_table(folder / "psms.tsv");
    for (Row& row : psms) row.cells.erase("search_us");
    return {read_table(folder / "requests.tsv"), psms, read_table(folder / "proteins.tsv"),
            read_table(folder / "truth.tsv")};
}

TEST(Simulate, GivesTheSameRunForASeedWhateverTheThreadsOrProcesses) {
    const ScratchFolder folder;
    const auto simulate = [&](const std::string& seed, const std::string& threads) {
        const Finished run = run_ionpilot(on_a_small_sample(
            {"simulate", "--seed", seed, "--threads", threads, "--out", folder / "one", "--force"}));
        EXPECT_EQ(run.status, 0) << run.err;
        return decided_tables(folder / "one");
    };
    const std::vector<Table> expected = simulate("5", "1");
    EXPECT_GT(read_summary(folder / "one")["identifications"]["peptides"], 50);
    EXPECT_TRUE(simulate("5", "3") == expected);
    EXPECT_FALSE(simulate("6", "1") == expected);

    ASSERT_EQ(
        run_ionpilot(on_a_small_sample({"simulate", "--write-fasta", folder / "generated.fasta"})).status, 0);
    ChildProcess daemon({"serve", "--listen", "tcp://127.0.0.1:0", "--once", "--fasta",
                         folder / "generated.fasta", "--out", folder / "two"});
    const Finished adapter =
        run_ionpilot(on_a_small_sample({"simulate", "--seed", "5", "--connect",
                                        daemon.wait_for_log("listening on "), "--out", folder / "two"}));
    EXPECT_EQ(adapter.status, 0) << adapter.err;
    EXPECT_EQ(daemon.wait().status, 0);
    EXPECT_TRUE(decided_tables(folder / "two") == expected);
}

TEST(Simulate, RunsInRealTimeAtAGivenSpeed) {
    const ScratchFolder folder;
    const Finished run = run_ionpilot({"simulate", "--speed", "2", "--minutes", "0.05", "--set",
                                       "sample.generated_proteins=5", "--out", folder.path()});
    ASSERT_EQ(run.status, 0) << run.err;
    const auto summary = read_summary(folder.path());
    EXPECT_EQ(summary["scans"]["lost"], 0);
    EXPECT_GT(summary["requests"]["answered"], 0);
}

TEST(Simulate, RefusesAMethodThatTheInstrumentCannotRunAndAFolderInUse) {
    const ScratchFolder folder;
    const Finished unsuitable =
        run_ionpilot(on_a_small_sample({"simulate", "--set", "ms2.activation=etd", "--out", folder.path()}));
    EXPECT_EQ(unsuitable.status, 2);
    EXPECT_THAT(unsuitable.err, testing::HasSubstr("orbitrap cannot run"));
    folder.write("truth.tsv", "");
    EXPECT_EQ(run_ionpilot({"simulate", "--out", folder.path()}).status, 2);
}

TEST(Compare, ShowsTheKnownEffects) {
    const auto compared = [](const std::string& key, const std::string& first, const std::string& second,
                             const std::string& replicates = "1") {
        const Finished run =
            run_ionpilot(on_a_small_sample({"compare", "--seeds", "1", "--replicates", replicates, "--set",
                                            key + "=" + first, "--set", key + "=" + second}));
        EXPECT_EQ(run.status, 0) << run.err;
        return parse_table(run.out);
    };
    const Table exclusion = compared("exclusion.duration", "0 s", "30 s", "2");
    EXPECT_GT(exclusion.at(1).number("true_peptides"), 1.3 * exclusion.at(0).number("true_peptides"));
    EXPECT_LT(exclusion.at(1).number("redundant_ms2_pct"), exclusion.at(0).number("redundant_ms2_pct"));
    EXPECT_THAT(exclusion.at(1).number("replicate_overlap_pct"),
                testing::AllOf(testing::Gt(30), testing::Lt(95)));
    const Table isolation = compared("dda.isolation_width", "0.7 Th", "6 Th");
    EXPECT_GT(isolation.at(1).number("chimeric_ms2_pct"), isolation.at(0).number("chimeric_ms2_pct") + 5);
    const Table delay = compared("delays.controller", "0 ms", "200 ms");
    EXPECT_LT(delay.at(1).number("ms2_scans"), 0.7 * delay.at(0).number("ms2_scans"));
    EXPECT_GT(delay.at(1).number("idle_pct"), delay.at(0).number("idle_pct") + 20);
}

}  // namespace
}  // namespace ionpilot::test
