#include <chrono>
#include <csignal>
#include <filesystem>
#include <map>
#include <set>
#include <sstream>
#include <string>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/child_process.h"
#include "support/public_data.h"
#include "support/scratch_folder.h"
#include "support/summary.h"
#include "support/table.h"

namespace ionpilot::test {
namespace {

using testing::HasSubstr;

/// Four spectra, `gap_s` apart.
std::string write_small_run(const ScratchFolder& folder, double gap_s) {
    std::string text;
    for (int i = 0; i < 4; ++i) {
        text += fmt::format(
            "BEGIN IONS\nTITLE=s{}\nRTINSECONDS={}\nPEPMASS=500.25\nCHARGE=2+\n200.1 10\nEND IONS\n", i,
            60 + i * gap_s);
    }
    return folder.write("small.mgf", text);
}

Words serving(const std::filesystem::path& out, const Words& more = {}) {
    Words words{"serve", "--listen", "tcp://127.0.0.1:0", "--out", out};
    words.insert(words.end(), more.begin(), more.end());
    return words;
}

std::set<std::string> files_in(const std::filesystem::path& folder) {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(folder))
        names.insert(entry.path().filename());
    return names;
}

const std::set<std::string> files_without_search{"method.toml", "report.html", "requests.tsv", "run.journal",
                                                 "summary.json"};

TEST(ServeOnRealData, TakesARealRunFromAnotherProcessWithNoScanLost) {
    REQUIRE_PUBLIC_DATA();
    const ScratchFolder out;
    ChildProcess daemon(serving(out.path(), {"--once", "--fasta", public_data("fasta/human.fasta.gz")}));
    const Finished adapter = run_ionpilot({"replay", public_data("dda/hek293_a.mzML"), "--speed", "200",
                                           "--connect", daemon.wait_for_log("listening on ")});
    ASSERT_EQ(adapter.status, 0) << adapter.err;
    const Finished served = daemon.wait();
    ASSERT_EQ(served.status, 0) << served.err;

    EXPECT_THAT(served.err, HasSubstr("33 MS1, 321 MS2, 0 MS3; 0 rejected, 0 lost"));
    EXPECT_EQ(served.out, "");
    EXPECT_THAT(files_in(out.path()),
                testing::ElementsAre("method.toml", "peptides.tsv", "proteins.tsv", "psms.tsv", "report.html",
                                     "requests.tsv", "run.journal", "summary.json"));
    const nlohmann::json summary = read_summary(out.path());
    EXPECT_EQ(summary["scans"]["lost"], 0);
    EXPECT_EQ(summary["latency_us"]["decision"]["count"], 33);
    EXPECT_EQ(summary["latency_us"]["search"]["count"], 321);
    EXPECT_GT(summary["identifications"]["psms"], 150);
    EXPECT_EQ(summary["requests"]["logged"], read_table(out / "requests.tsv").size());
    EXPECT_EQ(read_table(out / "psms.tsv").at(0).text("file"), "hek293_a.mzML");
}

TEST(Serve, GivesEachRunAFolderUntilItIsStopped) {
    const ScratchFolder folder;
    ChildProcess daemon(serving(folder / "runs"));
    const Words replay{"replay", write_small_run(folder, 0.01), "--connect",
                       daemon.wait_for_log("listening on ")};
    EXPECT_EQ(run_ionpilot(replay).status, 0);
    EXPECT_EQ(run_ionpilot(replay).status, 0);
    daemon.send_signal(SIGINT);
    EXPECT_EQ(daemon.wait().status, 0);
    EXPECT_THAT(files_in(folder / "runs"), testing::ElementsAre("small", "small-2"));
    EXPECT_EQ(read_summary(folder / "runs/small-2")["scans"]["ms2"], 4);
}

TEST(Serve, WritesTheRunAndFailsWhenItsOnlyAdapterIsKilled) {
    const ScratchFolder folder;
    ChildProcess daemon(serving(folder / "out", {"--once", "--reconnect-window", "1"}));
    const ChildProcess adapter(
        {"replay", write_small_run(folder, 1000), "--connect", daemon.wait_for_log("listening on ")});
    daemon.wait_for_log("started in");
    adapter.send_signal(SIGKILL);
    EXPECT_EQ(daemon.wait().status, 1);
    EXPECT_EQ(read_summary(folder / "out")["run"]["ending"], "adapter_lost");
}

TEST(Serve, RefusesAPortThatIsTaken) {
    const ScratchFolder folder;
    ChildProcess daemon(serving(folder / "a"));
    const Finished second =
        run_ionpilot({"serve", "--out", folder / "b", "--listen", daemon.wait_for_log("listening on ")});
    EXPECT_EQ(second.status, 2);
    EXPECT_THAT(second.err, HasSubstr("cannot listen"));
}

class Signal : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(InterruptAndTerminate, Signal, testing::Values(SIGINT, SIGTERM));

TEST_P(Signal, MakesServeFinishTheRunsFilesAndTellTheAdapter) {
    const ScratchFolder folder;
    ChildProcess daemon(serving(folder / "runs"));
    ChildProcess adapter(
        {"replay", write_small_run(folder, 1000), "--connect", daemon.wait_for_log("listening on ")});
    daemon.wait_for_log("started in");
    daemon.send_signal(GetParam());
    EXPECT_EQ(daemon.wait().status, 0);
    std::set<std::string> files = files_without_search;
    files.erase("report.html");  // The run may yet be taken up again.
    EXPECT_EQ(files_in(folder / "runs/small"), files);
    EXPECT_EQ(read_summary(folder / "runs/small")["run"]["ending"], "stopped");
    EXPECT_THAT(adapter.wait().err, HasSubstr("it is stopping"));
}

TEST_P(Signal, MakesReplayFinishTheRunsFiles) {
    const ScratchFolder folder;
    ChildProcess replay({"replay", write_small_run(folder, 1000), "--speed", "1", "--out", folder / "out"});
    replay.wait_for_log("started in");
    replay.send_signal(GetParam());
    EXPECT_EQ(replay.wait().status, 0);
    EXPECT_EQ(files_in(folder / "out"), files_without_search);
    EXPECT_NE(read_summary(folder / "out")["run"]["ending"], "completed");
}

void expect_same_results_whatever_the_threads_and_queues(const char* fasta) {
    const ScratchFolder folder;
    const auto psms = [&](const std::string& threads, const std::string& queue) {
        const Finished run =
            run_ionpilot({"replay", public_data("dda/hek293_b.mzML"), "--fasta", public_data(fasta), "--out",
                          folder / threads, "--threads", threads, "--set", "runtime.search_queue=" + queue,
                          "--set", "runtime.recorder_queue=" + queue});
        EXPECT_EQ(run.status, 0) << run.err;
        Table table = read_table(folder / threads / "psms.tsv");
        for (Row& row : table) row.cells.erase("search_us");
        return table;
    };
    const Table alone = psms("1", "1024");
    EXPECT_GT(alone.size(), 100U);
    EXPECT_EQ(psms("4", "1"), alone);
    for (const char* file : {"requests.tsv", "peptides.tsv", "proteins.tsv"}) {
        EXPECT_EQ(read_whole_file(folder / "4" / file), read_whole_file(folder / "1" / file)) << file;
    }
}

TEST(Replay, FlatOutGivesTheSameResultsWhateverTheThreadsAndQueues) {
    REQUIRE_PUBLIC_DATA();
    expect_same_results_whatever_the_threads_and_queues("fasta/contaminants.fasta");
}

TEST(ReplayOnRealData, FlatOutGivesTheSameResultsAgainstAWholeProteome) {
    REQUIRE_PUBLIC_DATA();
    expect_same_results_whatever_the_threads_and_queues("fasta/human.fasta.gz");
}

TEST(Replay, ARecordedBudgetAllowsAsManyRequestsAsTheInstrumentMade) {
    REQUIRE_PUBLIC_DATA();
    const ScratchFolder out;
    const std::string run = public_data("dda/hek293_a.mzML");
    ASSERT_EQ(run_ionpilot({"replay", run, "--budget", "recorded", "--out", out.path()}).status, 0);

    std::map<std::string, int> left;
    std::string survey;
    for (const Row& scan : parse_table(run_ionpilot({"inspect", run}).out)) {
        if (scan.text("ms_level") == "1") survey = scan.text("spectrum_id");
        if (scan.text("ms_level") == "2") ++left[survey];
    }
    const Table requests = read_table(out / "requests.tsv");
    for (const Row& request : requests) EXPECT_GE(--left[request.text("survey_id")], 0);
    EXPECT_GT(requests.size(), 300U) << "of the 321 that the instrument made";
}

TEST(Replay, TakesAtLeastTheRecordedTimeOverTheSpeed) {
    const ScratchFolder folder;
    const auto started = std::chrono::steady_clock::now();
    EXPECT_EQ(run_ionpilot({"replay", write_small_run(folder, 10), "--speed", "100", "--out", folder / "out"})
                  .status,
              0);
    EXPECT_GE(std::chrono::steady_clock::now() - started, std::chrono::milliseconds(300));
    EXPECT_EQ(read_summary(folder / "out")["run"]["pacing"], "real_time");
}

TEST(Replay, KeepsAnEarlierRunUnlessForcedWithUsableInput) {
    const ScratchFolder folder;
    const std::string run = write_small_run(folder, 1);
    const std::string out = folder / "out";
    ASSERT_EQ(run_ionpilot({"replay", run, "--out", out}).status, 0);
    const std::string earlier = read_whole_file(folder / "out/summary.json");
    EXPECT_EQ(run_ionpilot({"replay", run, "--out", out, "--method", "dia"}).status, 2);
    EXPECT_EQ(run_ionpilot({"replay", folder.write("junk.mzML", "junk"), "--out", out, "--force"}).status, 2);
    EXPECT_EQ(read_whole_file(folder / "out/summary.json"), earlier);
    EXPECT_EQ(
        run_ionpilot({"replay", run, "--out", out, "--force", "--method", folder / "out/method.toml"}).status,
        0);
}

TEST(Replay, CarriesOnWithOneWarningWhenTheHostRefusesAnOption) {
    const ScratchFolder folder;
    const Finished run =
        run_ionpilot({"replay", write_small_run(folder, 1), "--out", folder / "out", "--quiet", "--set",
                      "runtime.loop_cpu=1023", "--set", "runtime.spin=true"});
    EXPECT_EQ(run.status, 0);
    EXPECT_THAT(run.err, testing::MatchesRegex("[^\n]*without runtime.loop_cpu[^\n]*\n"));
}

TEST(CommandLine, WrongUsageGivesStatus2AndNamesTheFault) {
    const ScratchFolder folder;
    const std::string run = write_small_run(folder, 1);
    const std::string out = folder / "out";
    const std::map<std::string, Words> faults{
        {"Usage", {}},
        {"frobnicate", {"frobnicate"}},
        {"--out is required", {"serve"}},
        {"--out DIR", {"replay", run}},
        {"absent.mzML", {"replay", folder / "absent.mzML", "--out", out}},
        {"--speed 0", {"replay", run, "--out", out, "--speed", "0"}},
        {"--speed 1,5", {"replay", run, "--out", out, "--speed", "1,5"}},
        {"--budget", {"replay", run, "--out", out, "--budget", "10"}},
        {"dda.top_n", {"replay", run, "--out", out, "--set", "dda.topn=3"}},
        {"--fasta has no effect", {"replay", run, "--connect", "ipc://" + out, "--fasta", run}},
    };
    for (const auto& [fault, words] : faults) {
        const Finished finished = run_ionpilot(words);
        EXPECT_EQ(finished.status, 2) << fault;
        EXPECT_THAT(finished.err, HasSubstr(fault));
    }
    EXPECT_FALSE(std::filesystem::exists(out));
}

TEST(CommandLine, EveryCommandsHelpShowsAnExample) {
    const std::string overview = run_ionpilot({"--help"}).out;
    std::istringstream lines(overview.substr(overview.find("Subcommands:")));
    lines.ignore(100, '\n');
    Words commands;
    for (std::string line; std::getline(lines, line) && !line.empty();) {
        commands.push_back(line.substr(2, line.find(' ', 2) - 2));
    }
    EXPECT_THAT(commands, testing::IsSupersetOf({"serve", "replay"}));
    for (const std::string& command : commands) {
        EXPECT_THAT(run_ionpilot({command, "--help"}).out, HasSubstr("Example:\n  ionpilot " + command));
    }
}

}  // namespace
}  // namespace ionpilot::test
