#include <csignal>
#include <string>

#include <gmock/gmock.h>

#include "support/child_process.h"
#include "support/scratch_folder.h"
#include "support/synthetic_sample.h"

namespace ionpilot::test {
namespace {

using testing::HasSubstr;

/// `conform` and an adapter of ours. Most of a trial is waiting, so a test runs several side by side.
struct ConformTrial {
    explicit ConformTrial(Words command, const std::string& follow_s = "200")
        : judge({"conform", "--listen", "tcp://127.0.0.1:0", "--wait", "200", "--follow", follow_s}),
          adapter(connected(std::move(command))) {}

    Words connected(Words command) {
        command.insert(command.end(), {"--connect", judge.wait_for_log("listening on ")});
        return command;
    }
    void expect_tally(const std::string& tally) {
        const Finished judged = judge.wait();
        EXPECT_EQ(judged.status, 0) << judged.err;
        EXPECT_THAT(judged.out, HasSubstr(tally)) << adapter.wait().err;
    }

    ChildProcess judge;
    ChildProcess adapter;
};

TEST(Conform, PassesTheReplayAndTheSimulatorInEitherPacing) {
    const ScratchFolder folder;
    const std::string recording = folder.write("ten.mgf", to_mgf(SyntheticSample(1, 1).spectra));
    ConformTrial fast_replay({"replay", recording, "--speed", "max"});
    ConformTrial paced_replay({"replay", recording, "--speed", "20"});
    ConformTrial virtual_time(
        {"simulate", "--instrument", "tribrid", "--minutes", "0.05", "--set", "sample.generated_proteins=6"});
    ConformTrial endless(
        {"simulate", "--speed", "1", "--minutes", "10", "--set", "sample.generated_proteins=6"}, "1");
    fast_replay.expect_tally("16 passed, 0 failed, 4 skipped");
    paced_replay.expect_tally("16 passed, 0 failed, 4 skipped");
    virtual_time.expect_tally("20 passed, 0 failed, 0 skipped");
    endless.expect_tally("19 passed, 0 failed, 1 skipped");
}

TEST(Conform, FailsWhenNoAdapterComesOrItIsStopped) {
    ChildProcess lonely({"conform", "--listen", "tcp://127.0.0.1:0", "--wait", "1"});
    ChildProcess stopped({"conform", "--listen", "tcp://127.0.0.1:0"});
    stopped.wait_for_log("listening on ");
    stopped.send_signal(SIGINT);
    EXPECT_EQ(stopped.wait().status, 1);
    const Finished judged = lonely.wait();
    EXPECT_EQ(judged.status, 1);
    EXPECT_THAT(judged.out, HasSubstr("FAIL     no Hello came in 1 s"));
}

}  // namespace
}  // namespace ionpilot::test
