#include "service/conversation.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>

#include "base/random.h"
#include "daemon/service/scans.h"
#include "support/allocation_counter.h"
#include "support/summary.h"
#include "support/table.h"

namespace ionpilot {
namespace {

using namespace std::chrono_literals;
using Replies = std::vector<std::string>;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

constexpr std::uint8_t first = 1;
constexpr std::uint8_t second = 2;
const wire::Hello listener{.adapter_id = 77};
const wire::Hello instrument{.adapter_id = 77, .capabilities = {.executes_requests = true}};

std::string describe(const wire::Message& message) {
    constexpr std::array kinds{"Hello",  "Welcome",  "Rejection", "RunStart", "RunStarted",
                               "Scan",   "Requests", "Refusal",   "Tick",     "Ack",
                               "RunEnd", "RunEnded", "Heartbeat", "Goodbye"};
    constexpr std::array codes{"other",        "unknown_version", "busy",   "unsuitable_method",
                               "hello_needed", "cannot_start",    "no_run", "malformed"};
    if (const auto* m = std::get_if<wire::Rejection>(&message))
        return fmt::format("{}: {}", codes.at(static_cast<std::size_t>(m->code)), m->reason);
    if (const auto* m = std::get_if<wire::Ack>(&message)) return fmt::format("Ack {}", m->sequence);
    if (const auto* m = std::get_if<wire::RunStarted>(&message))
        return fmt::format("RunStarted {}", m->sequence);
    if (const auto* m = std::get_if<wire::RunEnded>(&message)) {
        return fmt::format("RunEnded {} scans {} rejected {} lost", m->scans, m->rejected, m->lost);
    }
    return kinds.at(message.index());
}

/// A whole daemon on one thread, with a clock that the test moves.
class Daemon final : public Transport {
public:
    explicit Daemon(bool once = false) : settings{.folder = scratch / "out", .once = once} {
        spdlog::set_level(spdlog::level::off);
    }

    Delivery send(Frame frame, const Connection& to) noexcept override {
        if (unplugged.contains(to[0])) return Delivery::disconnected;
        if (listening) replies_[to[0]].push_back(describe(*decoder_.decode(frame).message));
        return Delivery::queued;
    }

    /// These return what the daemon has since said to that connection.
    Replies hear(std::uint8_t from, Frame frame) {
        conversation.on_frame({from}, frame, now);
        return settle(from);
    }
    Replies hear(std::uint8_t from, const wire::Message& message) {
        return hear(from, encoder.encode(message));
    }
    Replies scan(std::uint8_t from, std::uint64_t sequence) {
        return hear(from, test::made_up_scan(sequence).view());
    }
    Replies start(std::uint8_t from, const wire::Hello& hello, std::uint64_t run_id = 5,
                  std::string_view name = "run") {
        hear(from, hello);
        return hear(from, wire::RunStart{run_id, name});
    }
    Replies pass(std::chrono::milliseconds time) {
        const auto until = now + time;
        while ((now = std::min(until, std::max(now, conversation.next_deadline()))) < until)
            conversation.on_time(now);
        conversation.on_time(now);
        return settle(first);
    }
    Replies settle(std::uint8_t connection) {
        recorder.drain();
        while (const auto reply = recorder.take_reply()) {
            conversation.on_reply(*reply, now);
            recorder.drain();
        }
        return std::exchange(replies_[connection], {});
    }
    [[nodiscard]] nlohmann::json summary(std::string_view name = "run") const {
        return test::read_summary(settings.folder / name);
    }

    test::ScratchFolder scratch;
    Method method = load_method("top-n", {}, Replies{"runtime.recorder_queue=256"});
    ServiceSettings settings;
    std::shared_ptr<const PreparedMethod> prepared = prepare(method);
    Recorder recorder{prepared, settings};
    Conversation conversation{prepared, settings, *this, recorder.queue()};
    FrameEncoder encoder;
    Conversation::Instant now;
    std::set<std::uint8_t> unplugged;
    bool listening = true;

private:
    FrameDecoder decoder_;
    std::map<std::uint8_t, Replies> replies_;
};

TEST(Conversation, AnswersEachEventWithItsRequestsAndThenOneAck) {
    Daemon daemon;
    EXPECT_THAT(daemon.hear(first, instrument), ElementsAre("Welcome"));
    EXPECT_THAT(daemon.hear(first, wire::RunStart{5, "run"}), ElementsAre("Requests", "RunStarted 0"));
    EXPECT_THAT(daemon.hear(first, test::made_up_scan(1, 1, 1).view()), ElementsAre("Requests", "Ack 1"));
    EXPECT_THAT(daemon.hear(first, wire::Refusal{2}), ElementsAre("Requests", "Ack 1"));
    EXPECT_THAT(daemon.hear(first, wire::Tick{0.2}), ElementsAre("Ack 1"));
    EXPECT_THAT(daemon.hear(first, wire::RunEnd{5, 1}), ElementsAre("RunEnded 1 scans 0 rejected 0 lost"));

    const test::Table requests = test::read_table(daemon.settings.folder / "run" / "requests.tsv");
    EXPECT_EQ(requests.at(0).text("outcome"), "answered");
    EXPECT_EQ(requests.at(1).text("outcome"), "refused");
    EXPECT_EQ(requests.back().text("outcome"), "run_ended");
    EXPECT_EQ(requests.back().text("survey_id"), "scan=1");
    EXPECT_EQ(daemon.summary()["requests"]["total"], requests.size());
}

TEST(Conversation, SendsNoRequestsToAnAdapterThatOnlyListens) {
    Daemon daemon;
    EXPECT_THAT(daemon.start(first, listener), ElementsAre("RunStarted 0"));
    EXPECT_THAT(daemon.scan(first, 1), ElementsAre("Ack 1"));
    daemon.hear(first, wire::RunEnd{5, 1});
    EXPECT_EQ(daemon.summary()["requests"]["logged"], 5);
}

TEST(Conversation, RejectsAHelloAndSaysWhy) {
    Daemon daemon;
    EXPECT_THAT(daemon.hear(first, wire::Hello{.version = 9}), ElementsAre(StartsWith("unknown_version")));
    EXPECT_THAT(daemon.hear(first, wire::Hello{.capabilities = {.executes_requests = true,
                                                                .activations = {Activation::etd}}}),
                ElementsAre(StartsWith("unsuitable_method")));
    EXPECT_THAT(daemon.hear(first, listener), ElementsAre("Welcome"));
    EXPECT_THAT(daemon.hear(second, wire::Hello{.adapter_id = 78}), ElementsAre(StartsWith("busy")));
}

TEST(Conversation, AStrangerChangesNothing) {
    Daemon daemon;
    daemon.start(first, listener);
    EXPECT_THAT(daemon.scan(second, 1), ElementsAre(StartsWith("hello_needed")));
    EXPECT_THAT(daemon.hear(second, wire::RunEnd{5}), ElementsAre(StartsWith("hello_needed")));
    EXPECT_THAT(daemon.hear(second, wire::Goodbye{}), IsEmpty());
    EXPECT_THAT(daemon.scan(first, 1), ElementsAre("Ack 1"));
}

TEST(Conversation, CountsAndSkipsMalformedFrames) {
    Daemon daemon;
    daemon.start(first, listener);
    const std::vector<std::uint8_t> garbage(40, 0xAB);
    EXPECT_THAT(daemon.hear(first, Frame(garbage)), ElementsAre(StartsWith("malformed")));
    RecordedScan unsorted = test::made_up_scan(1);
    std::swap(unsorted.mz.front(), unsorted.mz.back());
    EXPECT_THAT(daemon.hear(first, unsorted.view()), ElementsAre(HasSubstr("ascend")));
    EXPECT_THAT(daemon.scan(first, 5'000'000), ElementsAre(StartsWith("malformed")));
    EXPECT_THAT(daemon.hear(first, wire::Ack{}), ElementsAre(StartsWith("malformed")));
    EXPECT_THAT(daemon.scan(first, 2), ElementsAre("Ack 2"));
    EXPECT_THAT(daemon.hear(first, wire::RunEnd{5, 2}), ElementsAre("RunEnded 1 scans 4 rejected 0 lost"));
}

TEST(Conversation, EveryScanIsTakenOnceOrCountedAsLost) {
    Daemon daemon;
    daemon.start(first, listener);
    for (const std::uint64_t sequence : {1, 2, 2, 5, 3, 6}) daemon.scan(first, sequence);
    EXPECT_THAT(daemon.hear(first, wire::RunEnd{5, 9}), ElementsAre("RunEnded 4 scans 0 rejected 5 lost"));
    EXPECT_EQ(daemon.summary()["scans"]["repeated"], 2);
}

TEST(Conversation, AnAdapterThatReconnectsResumesItsRunAndGetsALostReceiptAgain) {
    Daemon daemon;
    daemon.start(first, listener);
    daemon.scan(first, 1);
    EXPECT_THAT(daemon.hear(second, listener), ElementsAre("Welcome"));
    EXPECT_THAT(daemon.scan(second, 3), ElementsAre(StartsWith("no_run")));
    EXPECT_THAT(daemon.hear(second, wire::RunStart{5}), ElementsAre("RunStarted 1"));
    daemon.scan(second, 2);
    daemon.hear(second, wire::RunEnd{5, 2});
    EXPECT_THAT(daemon.start(3, listener), ElementsAre("RunEnded 2 scans 0 rejected 0 lost"));
    EXPECT_EQ(daemon.summary()["link"]["resumptions"], 1);
}

TEST(Conversation, AQuietAdapterKeepsItsRunByHeartbeats) {
    Daemon daemon;
    daemon.start(first, listener);
    for (int seconds = 0; seconds < 100; ++seconds) {
        ASSERT_THAT(daemon.pass(1s), ElementsAre("Heartbeat"));
        daemon.hear(first, wire::Heartbeat{});
    }
    EXPECT_THAT(daemon.scan(first, 1), ElementsAre("Ack 1"));
}

TEST(Conversation, ARunWhoseAdapterVanishedIsWrittenAfterTheReconnectWindow) {
    Daemon daemon(true);
    daemon.start(first, listener);
    daemon.scan(first, 1);
    daemon.pass(29s);
    EXPECT_FALSE(daemon.conversation.finished());
    daemon.pass(1s);
    EXPECT_TRUE(daemon.conversation.finished());
    EXPECT_EQ(daemon.summary("")["run"]["ending"], "adapter_lost");
    EXPECT_EQ(daemon.summary("")["scans"]["ms1"], 1);
    EXPECT_THAT(daemon.recorder.failure(), HasSubstr("never ended"));
}

TEST(Conversation, ACrashedAdapterIsReplacedAtOnceAndEachRunHasItsFolder) {
    Daemon daemon;
    daemon.start(first, listener, 0, "../run");
    daemon.unplugged.insert(first);
    EXPECT_THAT(daemon.start(second, {.adapter_id = 78}, 0, "../run"), ElementsAre("RunStarted 0"));
    daemon.hear(second, wire::RunEnd{});
    EXPECT_EQ(daemon.summary("run")["run"]["ending"], "adapter_lost");
    EXPECT_EQ(daemon.summary("run-2")["run"]["ending"], "completed");
}

TEST(Conversation, TheWallClockReplacesLostRequestsInRealTimeAndNeverInLockstep) {
    for (const bool lockstep : {false, true}) {
        Daemon daemon;
        wire::Hello hello = instrument;
        hello.lockstep = lockstep;
        daemon.start(first, hello);
        const Replies replies = daemon.pass(4s);
        EXPECT_EQ(testing::Value(replies, Contains("Requests")), !lockstep);
    }
}

TEST(Conversation, StoppingTellsTheAdapterAndWritesTheRun) {
    Daemon daemon;
    daemon.start(first, listener);
    daemon.conversation.stop();
    EXPECT_FALSE(daemon.conversation.finished());
    EXPECT_THAT(daemon.settle(first), ElementsAre("Goodbye"));
    EXPECT_TRUE(daemon.conversation.finished());
    EXPECT_EQ(daemon.summary()["run"]["ending"], "stopped");
}

TEST(Conversation, AFolderThatCannotBeMadeRejectsTheRunAndSparesTheDaemon) {
    Daemon daemon;
    daemon.scratch.write("out", "a file");
    EXPECT_THAT(daemon.start(first, listener), ElementsAre(StartsWith("cannot_start")));
    std::filesystem::remove(daemon.settings.folder);
    EXPECT_THAT(daemon.hear(first, wire::RunStart{5, "run"}), ElementsAre("RunStarted 0"));
}

TEST(Conversation, AStalledRecorderCostsCountedEventsAndNeitherTimeNorMemory) {
    Daemon daemon;
    daemon.start(first, instrument);
    daemon.listening = false;
    RecordedScan scan = test::made_up_scan(1);
    const std::vector<std::uint8_t> garbage(40, 0xAB);
    const auto stream = [&] {
        for (; scan.header.sequence < 2000; scan.header.sequence += 2, scan.header.time_s += 1) {
            daemon.conversation.on_frame({first}, daemon.encoder.encode(scan.view()), daemon.now);
            daemon.conversation.on_frame({second}, garbage, daemon.now);
            daemon.conversation.on_time(daemon.now += 1s);
        }
    };
    EXPECT_EQ(test::count_allocations(stream), 0U);
    daemon.settle(first);
    daemon.hear(first, wire::RunEnd{5});
    EXPECT_EQ(daemon.summary()["scans"]["ms1"], 1000);
    EXPECT_GT(daemon.summary()["recorder"]["dropped_events"], 700);
}

/// Opening a run syncs files to disk, so there are fewer seeds than a RapidCheck property would try.
class RandomMessages : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Seeds, RandomMessages, testing::Range(0, 8));

TEST_P(RandomMessages, LeaveOnlyFinishedRunsAfterAStop) {
    Daemon daemon;
    daemon.start(first, listener);
    const RecordedScan scan = test::made_up_scan(1);
    const std::vector<wire::Message> messages{listener,          listener,          wire::Hello{},
                                              wire::RunStart{5}, wire::RunStart{0}, scan.view(),
                                              wire::Tick{},      wire::RunEnd{5},   wire::Goodbye{}};
    Random random(GetParam());
    for (int step = 0; step < 40; ++step) {
        const std::uint8_t from = random.below(5) == 0 ? second : first;
        daemon.conversation.on_frame({from}, daemon.encoder.encode(messages[random.below(messages.size())]),
                                     daemon.now);
        if (random.below(2) == 0) daemon.pass(random.below(4) == 0 ? 31s : 0s);
    }
    daemon.conversation.stop();
    daemon.settle(first);
    EXPECT_TRUE(daemon.conversation.finished());
    for (const auto& run : std::filesystem::directory_iterator(daemon.settings.folder)) {
        EXPECT_TRUE(std::filesystem::exists(run.path() / "summary.json")) << run.path();
    }
}

}  // namespace
}  // namespace ionpilot
