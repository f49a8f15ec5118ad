#include <atomic>
#include <csignal>
#include <deque>
#include <thread>

#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>
#include <zmq.hpp>

#include "base/random.h"
#include "control/control_client.h"
#include "served_instrument.h"
#include "support/input_error.h"
#include "support/table.h"

namespace ionpilot::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

/// A socket of someone else's program.
class Peer {
public:
    Peer(zmq::socket_type type, const std::string& endpoint, const std::optional<ClientKeys>& keys = {})
        : socket_(context_, type) {
        socket_.set(zmq::sockopt::linger, 0);
        socket_.set(zmq::sockopt::rcvhwm, 50);
        if (keys) {
            socket_.set(zmq::sockopt::curve_serverkey, keys->daemon);
            socket_.set(zmq::sockopt::curve_publickey, keys->own.public_key);
            socket_.set(zmq::sockopt::curve_secretkey, keys->own.secret_key);
        }
        if (type == zmq::socket_type::sub) socket_.set(zmq::sockopt::subscribe, "");
        socket_.connect(endpoint);
    }

    void send(std::string_view bytes) {
        std::ignore = socket_.send(zmq::buffer(bytes), zmq::send_flags::dontwait);
    }

    /// The parts of the next message, or none.
    Words receive(std::chrono::milliseconds patience) {
        socket_.set(zmq::sockopt::rcvtimeo, static_cast<int>(patience.count()));
        Words parts;
        for (zmq::message_t part; (parts.empty() || part.more()) && socket_.recv(part);)
            parts.push_back(part.to_string());
        return parts;
    }

private:
    zmq::context_t context_;
    zmq::socket_t socket_;
};

class Operation : public ServedInstrument {
protected:
    nlohmann::ordered_json tell(std::string_view command) {
        return send_command(*context, control, nlohmann::ordered_json::parse(command), 2min);
    }

    /// A subscription takes a moment to arrive.
    void send_until_heard_by(Peer& subscriber) {
        while (subscriber.receive(5ms).empty()) send_and_wait(1);
    }

    static std::vector<std::string> reasons_in(const std::filesystem::path& its_folder) {
        std::vector<std::string> reasons;
        for (const Row& row : read_table(its_folder / "requests.tsv")) reasons.push_back(row.text("reason"));
        return reasons;
    }
};

TEST_F(Operation, CtlSteersAQueueOfInjectionsAndTheJournalHoldsItAll) {
    start_daemon();
    EXPECT_THAT(ctl({"pause"}).err, HasSubstr("no run is going on"));
    ASSERT_EQ(ctl({"method", "dia"}).status, 0);
    ASSERT_EQ(ctl({"targets", folder.write("more.csv", "m/z;Charge\n700,35;2\n")}).status, 0);
    start_run();
    send_and_wait(20);
    tell(R"({"command": "method", "method": "top-n", "set": ["dda.top_n=3"]})");
    tell(R"({"command": "scan", "mz": 555.5, "width": 3})");
    send_and_wait(20);

    tell(R"({"command": "pause"})");
    send_and_wait(1);
    const std::size_t when_paused = requests.size();
    send_and_wait(19);
    EXPECT_EQ(requests.size(), when_paused);
    EXPECT_EQ(tell(R"({"command": "status"})")["run"]["scans"]["ms2"], 48);
    tell(R"({"command": "resume"})");
    send_and_wait(10);
    EXPECT_GT(requests.size(), when_paused);
    client->end_run();
    EXPECT_THAT(reasons_in(run), testing::IsSupersetOf({"dia", "added-target", "operator"}));
    EXPECT_THAT(requests, testing::Contains(testing::Field(&Request::isolation, MzRange{554, 557})));
    EXPECT_EQ(run_ionpilot({"verify", run}).status, 0);

    start_run();
    send_and_wait(20);
    EXPECT_THAT(ctl({"status"}).out, testing::AllOf(HasSubstr("running"), HasSubstr("4 MS1, 16 MS2")));
    EXPECT_EQ(ctl({"stop"}).status, 0);
    EXPECT_EQ(daemon->wait().status, 0);
    EXPECT_THAT(reasons_in(folder / "runs/sample-2"), testing::Contains("top-n"));
    EXPECT_EQ(read_table(folder / "runs/sample-2/psms.tsv").size(), 16);
}

TEST_F(Operation, RefusesAFaultyCommandWithItsCauseAndChangesNothing) {
    start_daemon();
    start_run();
    for (const auto& [command, cause] : std::initializer_list<std::pair<std::string_view, const char*>>{
             {R"([1])", "expected one JSON object"},
             {R"({"command": "statos"})", R"(did you mean "status")"},
             {R"({"command": [[[[[[[[[[[1]]]]]]]]]]]})", "nested too deeply"},
             {R"({"command": "\"[[[[[[[[[[["})", "unknown command"},
             {R"({"command": "method", "method": "etd-decision-tree"})",
              "the instrument cannot run the method"},
             {R"({"command": "method", "method": "top-n", "set": ["dda.top_n=0"]})", "dda.top_n"},
             {R"({"command": "scan", "mz": 500, "activation": "etd"})",
              "the instrument cannot run that scan"},
             {R"({"command": "scan", "mz": 500, "widht": 2})", R"(did you mean "width")"},
             {R"({"command": "targets", "targets": [{"mz": 700.35}, {"mz": "500"}]})",
              "target 2: mz must be a number"},
             {R"({"command": "targets", "targets": [{"peptide": "PEPTIDEK"}]})",
              "target 1: a peptide needs a charge"}}) {
        const auto telling = [this, text = command] { tell(text); };
        EXPECT_THAT(telling, refuses_with(cause)) << command;
    }
    send_and_wait(20);
    client->end_run();
    EXPECT_THAT(reasons_in(run), testing::Each(testing::AnyOf("survey", "top-n")));
    EXPECT_EQ(tell(R"({"command": "status"})")["next_method"], "top-n");
}

TEST_F(Operation, PausesAtOnceWhileAMethodIsStillLoading) {
    start_daemon();
    start_run();
    const std::filesystem::path pipe = folder / "slow.toml";
    ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
    ChildProcess choosing({"ctl", "--control", control, "method", pipe});
    {
        std::ofstream method(pipe);  // This waits for the daemon to open it.
        EXPECT_EQ(ctl({"pause"}).status, 0);
        EXPECT_THAT(ctl({"method", "dia"}).err, HasSubstr("another method is being loaded"));
        method << "name = \"slow\"\n";
    }
    EXPECT_EQ(choosing.wait().status, 0);
    EXPECT_EQ(tell(R"({"command": "status"})")["next_method"], "slow");
}

TEST_F(Operation, CarriesOneInjectionsPeptidesOverToTheNext) {
    start_daemon({"--method", "adaptive", "--set", "adaptive.carry_over=true"});
    for (int injection = 0; injection < 2; ++injection) {
        start_run();
        send_and_wait(20);
        client->end_run();
    }
    EXPECT_THAT(read_whole_file(folder / "runs/sample-2/method.toml"),
                HasSubstr("earlier_runs = [\"" + run.string() + "\"]"));
}

TEST_F(Operation, PublishesScansAndIdentificationsWhateverASlowSubscriberDoes) {
    start_daemon();
    const Peer asleep(zmq::socket_type::sub, events);
    Peer subscriber(zmq::socket_type::sub, events);
    start_run();
    send_until_heard_by(subscriber);
    const auto psms = [&] { return tell(R"({"command": "status"})")["run"]["identifications"]["psms"]; };
    for (send_and_wait(30); psms() < 20;) send_and_wait(1);
    client->end_run();

    FrameDecoder decoder;
    std::uint64_t last_scan = 0;
    std::size_t identified = 0;
    for (Words message; (message = subscriber.receive(2min)).at(2).find("\"ended\"") == std::string::npos;) {
        if (message[0] == "scan")
            last_scan = std::get<Scan>(decoder.decode(frame_of(message[2])).message.value()).header.sequence;
        if (message[0] != "identification") continue;
        const auto found = nlohmann::json::parse(message[2]);
        const SyntheticSpectrum& sent =
            sample.spectra[found["scan"].get<std::size_t>() % sample.spectra.size()];
        EXPECT_EQ(found["sequence"], sent.sequence);
        EXPECT_EQ(found["proteins"][0], sent.accession);
        ++identified;
    }
    EXPECT_EQ(last_scan, sequence);
    EXPECT_GT(identified, 0);
}

TEST_F(Operation, WithKeysGivesAStrangerNothingOnAnySocket) {
    for (const char* name : {"daemon", "bridge"})
        ASSERT_EQ(run_ionpilot({"keygen", folder / name}).status, 0);
    EXPECT_EQ(run_ionpilot({"keygen", folder / "daemon"}).status, 2);
    EXPECT_EQ(std::filesystem::status(folder / "daemon.key").permissions(), std::filesystem::perms(0600));
    start_daemon({"--key", folder / "daemon.key", "--allow", folder / "bridge.pub"});
    const ClientKeys allowed{read_key_pair(folder / "bridge.key"), read_public_key(folder / "daemon.pub")};

    std::deque<Peer> strangers;
    for (const std::optional<ClientKeys>& keys :
         {std::optional<ClientKeys>(), std::optional(ClientKeys{generate_key_pair(), allowed.daemon})}) {
        strangers.emplace_back(zmq::socket_type::dealer, endpoint, keys)
            .send(text_of(FrameEncoder().encode(wire::Hello{})));
        strangers.emplace_back(zmq::socket_type::dealer, control, keys).send(R"({"command": "stop"})");
        strangers.emplace_back(zmq::socket_type::sub, events, keys);
    }
    daemon->wait_for_log("whose key is not allowed (3 so far)");
    context.emplace(allowed);
    Peer subscriber(zmq::socket_type::sub, events, allowed);
    start_run();
    send_until_heard_by(subscriber);
    EXPECT_THAT(ctl({"status", "--key", folder / "bridge.key", "--daemon-key", folder / "daemon.pub"}).out,
                HasSubstr("running"));
    EXPECT_EQ(client->end_run().scans, sequence);
    EXPECT_EQ(read_summary(run)["link"]["rejected_frames"], 0);
    for (Peer& stranger : strangers) EXPECT_THAT(stranger.receive(20ms), testing::IsEmpty());
}

TEST_F(Operation, ListensBeyondLoopbackOnlyWithKeysOrAWaiver) {
    for (const char* socket : {"--listen", "--control", "--events"}) {
        const Finished refused = run_ionpilot({"serve", "--out", folder.path(), socket, "*:0"});
        EXPECT_EQ(refused.status, 2);
        EXPECT_THAT(refused.err, HasSubstr("needs --key and --allow"));
    }
}

TEST_F(Operation, GoesOnThroughGarbageOversizedMessagesAndFloods) {
    start_daemon();
    start_run();
    std::atomic<int> rounds = 0;
    const std::jthread flood([&](const std::stop_token& stop) {
        Random random(1);
        std::deque<Peer> peers;
        for (const std::string& socket : {endpoint, control}) {
            peers.emplace_back(zmq::socket_type::dealer, socket).send(std::string(max_frame_bytes + 1, 'x'));
            peers.emplace_back(zmq::socket_type::dealer, socket);
        }
        for (; !stop.stop_requested(); ++rounds) {
            std::string garbage(random.below(300), 0);
            for (char& byte : garbage) byte = static_cast<char>(random.next());
            for (Peer& peer : peers) peer.send(rounds % 2 == 0 ? garbage : R"({"command": "status"})");
        }
    });
    daemon->wait_for_log("skipped a malformed frame (256 so far)");
    send_and_wait(50);
    EXPECT_EQ(tell(R"({"command": "status"})")["state"], "running");
    const RunReceipt receipt = client->end_run();
    EXPECT_EQ(receipt.scans, 50);
    EXPECT_EQ(receipt.lost, 0);
    EXPECT_GT(requests.size(), 10);
}

TEST_F(Operation, TellsSystemdThatItIsReadyAliveAndStopping) {
    const int systemd = socket(AF_UNIX, SOCK_DGRAM, 0);
    sockaddr_un address{.sun_family = AF_UNIX};
    (folder / "notify").string().copy(address.sun_path, sizeof address.sun_path - 1);
    ASSERT_EQ(bind(systemd, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
    const auto next_notice = [&] {
        std::string notice(100, 0);
        notice.resize(static_cast<std::size_t>(recv(systemd, notice.data(), notice.size(), 0)));
        return notice;
    };
    start_daemon({}, {std::string("NOTIFY_SOCKET=") + address.sun_path, "WATCHDOG_USEC=600000"});
    EXPECT_EQ(next_notice(), "READY=1");
    for (int i = 0; i < 2; ++i) EXPECT_EQ(next_notice(), "WATCHDOG=1");
    daemon->send_signal(SIGTERM);
    std::string last;
    while ((last = next_notice()) == "WATCHDOG=1") continue;
    EXPECT_EQ(last, "STOPPING=1");
    close(systemd);
}

}  // namespace
}  // namespace ionpilot::test
