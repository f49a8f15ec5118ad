#include "service/service.h"

#include <chrono>
#include <deque>
#include <future>
#include <string>
#include <thread>

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>

#include "daemon/service/scans.h"
#include "support/summary.h"
#include "support/table.h"
#include "wire/adapter_client.h"

namespace ionpilot {
namespace {

using namespace std::chrono_literals;

/// A daemon on a free loopback port.
struct RunningService {
    RunningService() {
        spdlog::set_level(spdlog::level::off);
        done = std::async(std::launch::async, [this] { service.run(); });
    }
    ~RunningService() { service.stop(); }

    test::ScratchFolder folder;
    SocketContext context;
    Service service{load_method("top-n"),
                    {.folder = folder.path(), .heartbeat = 20ms, .timeout = 60s},
                    context,
                    "tcp://127.0.0.1:0"};
    std::future<void> done;
};

/// Runs requests first in, first out, in virtual time.
RunReceipt acquire_in_lockstep(AdapterClient& client, std::string_view name) {
    EXPECT_TRUE(client.start_run({.name = name}));
    std::deque<Request> queue;
    for (std::uint64_t sequence = 1; sequence <= 400; ++sequence) {
        for (const Request& request : client.take_requests()) queue.push_back(request);
        const Request next = queue.at(0);
        queue.pop_front();
        client.send(test::made_up_scan(sequence, next.level, next.id).view());
        EXPECT_TRUE(client.wait_for_answers());
    }
    return client.end_run();
}

TEST(Service, AClosedLoopInLockstepGivesTheSameRequestsRunAfterRun) {
    RunningService daemon;
    AdapterClient client(daemon.context, {daemon.service.endpoint()},
                         {.lockstep = true, .capabilities = {.executes_requests = true}});
    EXPECT_EQ(acquire_in_lockstep(client, "a").scans, 400U);
    EXPECT_EQ(acquire_in_lockstep(client, "b").folder, daemon.folder / "b");

    EXPECT_EQ(test::read_table(daemon.folder / "a/requests.tsv"),
              test::read_table(daemon.folder / "b/requests.tsv"));
    const nlohmann::json summary = test::read_summary(daemon.folder / "b");
    EXPECT_EQ(summary["requests"]["answered"], 400);
    EXPECT_EQ(summary["scans"]["ms2"], 10) << "five precursors, and again when 30 s of exclusion are over";
}

/// Carries frames both ways. Every so often it loses one and replaces its connection to the daemon.
void relay_badly(const std::stop_token& stop, SocketContext& context, Socket& front,
                 const std::string& daemon) {
    Socket back = Socket::connect(context, daemon);
    Connection adapter;
    for (int carried = 0; !stop.stop_requested(); front.wait(LinkClock::now() + 1ms)) {
        while (const auto received = back.receive()) front.send(received->frame, adapter);
        while (const auto received = front.receive()) {
            adapter = received->from;
            if (++carried % 150 == 0) {
                back = Socket::connect(context, daemon);
            } else {
                back.send(received->frame);
            }
        }
    }
}

TEST(Service, EveryScanArrivesOnceOverALinkThatKeepsBreaking) {
    RunningService daemon;
    Socket front = Socket::listen(daemon.context, "inproc://relay");
    const std::jthread relay([&](const std::stop_token& stop) {
        relay_badly(stop, daemon.context, front, daemon.service.endpoint());
    });

    AdapterClient client(daemon.context, {"inproc://relay"}, {});
    ASSERT_TRUE(client.start_run({.name = "run"}));
    for (std::uint64_t sequence = 1; sequence <= 1000; ++sequence)
        client.send(test::made_up_scan(sequence).view());
    const RunReceipt receipt = client.end_run();

    EXPECT_EQ(receipt.scans, 1000U);
    EXPECT_EQ(receipt.lost, 0U);
    EXPECT_GT(test::read_summary(receipt.folder)["link"]["resumptions"], 0);
}

TEST(Service, ScansThatOverflowTheAdaptersBacklogAreCountedAsLost) {
    RunningService daemon;
    int warnings = 0;
    AdapterClient client(daemon.context,
                         {.endpoint = daemon.service.endpoint(),
                          .max_backlog_bytes = 10,
                          .on_warning = [&](std::string_view) { ++warnings; }},
                         {});
    ASSERT_TRUE(client.start_run({}));
    client.send(test::made_up_scan(1).view());
    EXPECT_EQ(client.end_run().lost, 1U);
    EXPECT_EQ(warnings, 1);
}

TEST(Service, ASecondAdapterIsTurnedAwayAndTheFirstCarriesOn) {
    RunningService daemon;
    AdapterClient client(daemon.context, {daemon.service.endpoint()}, {});
    ASSERT_TRUE(client.start_run({}));
    EXPECT_THAT([&] { (void)AdapterClient(daemon.context, {daemon.service.endpoint()}, {}).start_run({}); },
                testing::ThrowsMessage<LinkError>(testing::HasSubstr("another adapter")));
    client.send(test::made_up_scan(1).view());
    EXPECT_EQ(client.end_run().scans, 1U);
}

TEST(AdapterClient, GivesUpOnADaemonThatNeverAnswers) {
    SocketContext context;
    const Socket mute = Socket::listen(context, "inproc://mute");
    AdapterClient client(context, {.endpoint = "inproc://mute", .patience = 30ms}, {});
    EXPECT_THAT([&] { (void)client.start_run({}); },
                testing::ThrowsMessage<LinkError>(testing::HasSubstr("no answer")));
}

TEST(AdapterClient, GreetsOnANewConnectionWhenTheDaemonFallsSilent) {
    SocketContext context;
    Socket daemon = Socket::listen(context, "tcp://127.0.0.1:0");
    const Wakeup stop;
    const std::jthread adapter([&, endpoint = daemon.endpoint()] {
        EXPECT_FALSE(AdapterClient(context, {.endpoint = endpoint, .stop_fd = stop.fd()}, {}).start_run({}));
    });
    FrameDecoder decoder;
    const auto next_hello = [&] {
        for (;; daemon.wait(LinkClock::now() + 1s)) {
            const auto received = daemon.receive();
            if (received && std::holds_alternative<wire::Hello>(*decoder.decode(received->frame).message))
                return received->from;
        }
    };
    const Connection original = next_hello();
    daemon.send(FrameEncoder().encode(wire::Welcome{.heartbeat_ms = 5, .timeout_ms = 20, .window = 1}),
                original);
    while (next_hello() == original) {
    }
    stop.notify();
}

}  // namespace
}  // namespace ionpilot
