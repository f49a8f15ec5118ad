#include <filesystem>
#include <fstream>
#include <functional>

#include <gmock/gmock.h>

#include "base/names.h"
#include "journal/journal_reader.h"
#include "method/built_in.h"
#include "support/child_process.h"
#include "support/summary.h"
#include "support/table.h"

namespace ionpilot::test {
namespace {

using testing::HasSubstr;

Table without_timings(Table table) {
    for (Row& row : table) row.cells.erase("search_us");
    return table;
}

class EveryBuiltInMethod : public testing::TestWithParam<std::string_view> {};

TEST_P(EveryBuiltInMethod, IsVerifiedAfterARunInRealTime) {
    const ScratchFolder folder;
    Words simulate{"simulate",
                   "--method",
                   std::string(GetParam()),
                   "--instrument",
                   "tribrid",
                   "--speed",
                   "3",
                   "--minutes",
                   "0.04",
                   "--threads",
                   "3",
                   "--set",
                   "sample.generated_proteins=6",
                   "--out",
                   folder / "run"};
    if (GetParam() == "tmt-sps") simulate.insert(simulate.end(), {"--set", "sample.tag=tmtpro18"});
    if (GetParam() == "targeted")
        simulate.insert(simulate.end(),
                        {"--set", "targeted.mode=prm", "--set",
                         "targeted.list=" + folder.write("list.csv", "m/z\n500.3\n").string()});
    const Finished run = run_ionpilot(simulate);
    ASSERT_EQ(run.status, 0) << run.err;
    std::filesystem::remove(folder / "list.csv");

    const Finished verified = run_ionpilot({"verify", folder / "run"});
    EXPECT_EQ(verified.status, 0) << verified.err;
    EXPECT_THAT(
        verified.out,
        HasSubstr("confirmed " + read_summary(folder / "run")["requests"]["total"].dump() + " requests"));
}

INSTANTIATE_TEST_SUITE_P(Journal, EveryBuiltInMethod, testing::ValuesIn(built_in_method_names()),
                         [](const auto& each) { return name_key(each.param); });

/// A run folder as format 1 stored it. Every later release must open it whole.
class StoredRun : public testing::Test {
protected:
    StoredRun() { std::filesystem::copy(stored, folder.path()); }

    /// Writes the journal again with sound checksums, and with `change` applied to the second MS2 request.
    void rewrite_a_request(const std::function<void(std::vector<journal::Event>&)>& change) const {
        journal::JournalReader reader(stored / "run.journal");
        journal::EventEncoder encoder;
        journal::Bytes bytes;
        std::uint32_t number = 0;
        journal::append_record(bytes, encoder.encode(reader.opening().value()), ++number);
        int fragmentations = 0;
        while (const std::optional<journal::Event> event = reader.next()) {
            std::vector events{*event};
            const auto* decision = std::get_if<Decision>(&*event);
            if (decision != nullptr && decision->request.level == 2 && ++fragmentations == 2) change(events);
            for (const journal::Event& each : events)
                journal::append_record(bytes, encoder.encode(each), ++number);
        }
        folder.write("run.journal", {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
    }

    static std::uint64_t scans_of(const std::filesystem::path& run) {
        const nlohmann::json counts = read_summary(run)["scans"];
        return counts["ms1"].get<std::uint64_t>() + counts["ms2"].get<std::uint64_t>();
    }

    const std::filesystem::path stored = IONPILOT_SOURCE_DIR "/tests/fixtures/format-1";
    const std::string journal_bytes = read_whole_file(stored / "run.journal");
    const nlohmann::json summary = read_summary(stored);
    const std::uint64_t scans = scans_of(stored);
    ScratchFolder folder;
};

TEST_F(StoredRun, IsRecoveredWholeAndItsEarlierResultsKept) {
    const Finished recovered = run_ionpilot({"recover", "-q", folder.path()});
    EXPECT_EQ(recovered.status, 0);
    EXPECT_EQ(recovered.err, "");
    EXPECT_EQ(read_summary(folder.path())["scans"], summary["scans"]);
    EXPECT_EQ(read_summary(folder.path())["requests"], summary["requests"]);
    const Table requests = read_table(folder / "requests.tsv");
    const Table stored_requests = read_table(stored / "requests.tsv");
    ASSERT_EQ(requests.size(), stored_requests.size());
    for (std::size_t i = 0; i < requests.size(); ++i)
        EXPECT_THAT(requests[i].cells, testing::IsSupersetOf(stored_requests[i].cells));
    EXPECT_EQ(read_summary(folder / "earlier-results"), summary);
    EXPECT_EQ(read_whole_file(folder / "run.journal"), journal_bytes);
}

TEST_F(StoredRun, IsReplayedLikeAnyRecordingWithItsOwnMethodFile) {
    const Finished replayed =
        run_ionpilot({"replay", folder / "run.journal", "--method", folder / "method.toml", "--fasta",
                      folder / "proteome.fasta", "--out", folder / "again"});
    ASSERT_EQ(replayed.status, 0) << replayed.err;
    EXPECT_EQ(read_summary(folder / "again")["scans"]["ms2"], summary["scans"]["ms2"]);
    EXPECT_THAT(read_whole_file(folder / "again/method.toml"), HasSubstr("top_n = 7"));
}

TEST_F(StoredRun, IsNotReplacedByTheResultsOfItsOwnReplayOrSearch) {
    for (const char* command : {"replay", "search"}) {
        const Finished refused = run_ionpilot({command, folder / "run.journal", "--fasta",
                                               folder / "proteome.fasta", "--out", folder.path(), "--force"});
        EXPECT_THAT(refused.err, HasSubstr("the results would replace it"));
        EXPECT_EQ(read_whole_file(folder / "run.journal"), journal_bytes);
    }
}

TEST_F(StoredRun, KeepsItsTablesAndMethodThroughARecoveryWithoutASummary) {
    std::filesystem::remove(folder / "summary.json");
    ASSERT_EQ(run_ionpilot({"recover", folder.path()}).status, 0);
    EXPECT_EQ(read_whole_file(folder / "earlier-results/requests.tsv"),
              read_whole_file(stored / "requests.tsv"));
    EXPECT_EQ(read_whole_file(folder / "method.toml"), read_whole_file(stored / "method.toml"));
}

TEST_F(StoredRun, FailsVerificationWithOneRequestAlteredDroppedOrAdded) {
    const auto verdict_after = [&](const std::function<void(std::vector<journal::Event>&)>& change) {
        rewrite_a_request(change);
        const Finished verified = run_ionpilot({"verify", folder.path()});
        return std::to_string(verified.status) + verified.err;
    };
    EXPECT_EQ(verdict_after([](auto&) {}), "0");
    const auto widened = [](auto& events) { std::get<Decision>(events[0]).request.isolation.high += 0.001; };
    EXPECT_THAT(verdict_after(widened),
                testing::MatchesRegex("1.*request [0-9]+ differs, after scan scan=.*isolation.*"));
    EXPECT_THAT(verdict_after([](auto& events) { events.clear(); }), testing::MatchesRegex("1.*differs.*"));
    EXPECT_THAT(verdict_after([](auto& events) { events.push_back(events[0]); }),
                testing::MatchesRegex("1.*differs.*"));
}

TEST_F(StoredRun, WithADamagedRecordFailsVerificationAndIsRecoveredButForThat) {
    for (const std::size_t place : {std::size_t{100}, journal_bytes.size() / 2}) {
        std::string damaged = journal_bytes;
        damaged[place] ^= 1;
        folder.write("run.journal", damaged);
        EXPECT_EQ(run_ionpilot({"verify", folder.path()}).status, 1);
        const Finished recovered =
            run_ionpilot({"recover", folder.path(), "--fasta", folder / "proteome.fasta"});
        EXPECT_EQ(recovered.status, 0);
        EXPECT_THAT(recovered.err, HasSubstr("are damaged"));
        EXPECT_GE(scans_of(folder.path()), scans - 1);
        EXPECT_GT(read_summary(folder.path())["journal"]["damaged_bytes"], 0);
    }
}

TEST_F(StoredRun, CutShortIsVerifiedAndRecoveredAsFarAsItGoes) {
    folder.write("run.journal", journal_bytes.substr(0, journal_bytes.size() / 2 + 3));
    EXPECT_EQ(run_ionpilot({"verify", folder.path()}).status, 0);
    const Finished recovered = run_ionpilot({"recover", folder.path()});
    EXPECT_EQ(recovered.status, 0);
    EXPECT_THAT(recovered.err, HasSubstr("cut short"));
    EXPECT_EQ(read_summary(folder.path())["run"]["ending"], "crashed");
    EXPECT_THAT(scans_of(folder.path()), testing::AllOf(testing::Gt(0), testing::Lt(scans)));
}

TEST_F(StoredRun, IsNotRecoveredAgainstAnotherFasta) {
    std::ofstream(folder / "proteome.fasta", std::ios::app) << ">more\nPEPTIDEK\n";
    const Finished refused = run_ionpilot({"recover", folder.path(), "--fasta", folder / "proteome.fasta"});
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, HasSubstr("is not the run's FASTA file"));
    EXPECT_EQ(read_summary(folder.path()), summary);
}

TEST(Recover, GivesTheVeryTablesOfALockstepRun) {
    const ScratchFolder folder;
    ASSERT_EQ(run_ionpilot({"simulate", "--method", "tmt-sps", "--instrument", "tribrid", "--minutes", "0.15",
                            "--set", "sample.generated_proteins=15", "--set", "sample.tag=tmtpro18", "--set",
                            "faults.corrupt=0.05", "--set", "faults.lost=0.05", "--out", folder.path()})
                  .status,
              0);
    ASSERT_EQ(run_ionpilot({"recover", folder.path()}).status, 0);
    for (const char* name : {"requests.tsv", "psms.tsv", "peptides.tsv", "proteins.tsv", "reporters.tsv"}) {
        EXPECT_THAT(read_table(folder / name), testing::Not(testing::IsEmpty())) << name;
        EXPECT_TRUE(without_timings(read_table(folder / name)) ==
                    without_timings(read_table(folder / "earlier-results" / name)))
            << name;
    }
    EXPECT_EQ(read_summary(folder.path())["scans"], read_summary(folder / "earlier-results")["scans"]);
}

}  // namespace
}  // namespace ionpilot::test
