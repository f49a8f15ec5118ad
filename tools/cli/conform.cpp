#include <chrono>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>

#include <spdlog/spdlog.h>

#include "cli/command.h"
#include "cli/key_flags.h"
#include "cli/shared_flags.h"
#include "conform/judge.h"
#include "service/stop_signals.h"
#include "wire/endpoint.h"
#include "wire/socket.h"

namespace ionpilot {
namespace {

struct ConformFlags {
    std::string listen{default_endpoint};
    ListenerKeyFlags keys;
    int wait_s = 60;
    int follow_s = 5;
};

/// False if it was stopped.
bool hear_adapter(conform::Judge& judge, Socket& socket, int stop_fd) {
    constexpr std::chrono::milliseconds step{10};
    bool stopped = false;
    for (bool introduced = false; !judge.finished();) {
        stopped = socket.wait(LinkClock::now() + step, {stop_fd})[0];
        if (const auto received = socket.receive())
            judge.on_frame(received->from, received->frame, LinkClock::now());
        judge.on_time(LinkClock::now());
        if (stopped) judge.finish("conform was stopped");
        for (const conform::Outgoing& outgoing : judge.take_outgoing())
            socket.send(outgoing.frame, outgoing.to);
        if (!introduced && !judge.adapter().empty()) {
            spdlog::info("adapter connected: {}", judge.adapter());
            introduced = true;
        }
    }
    return !stopped;
}

void run_conform(const ConformFlags& flags) {
    const std::string endpoint = flags.keys.endpoint(flags.listen);
    const StopSignals signals;
    const std::unique_ptr<SocketContext> context = flags.keys.make_context();
    Socket socket = Socket::listen(*context, endpoint);
    spdlog::info("listening on {}", socket.endpoint());

    conform::Judge judge({std::chrono::seconds(flags.wait_s), std::chrono::seconds(flags.follow_s)},
                         LinkClock::now());
    const bool complete = hear_adapter(judge, socket, signals.fd());
    std::cout << judge.report().table() << std::flush;
    if (!complete) throw std::runtime_error("stopped before the trials were over");
    if (judge.report().count(conform::Verdict::fail) > 0)
        throw std::runtime_error("the adapter does not conform to docs/protocol.md");
}

Action define_conform(CLI::App& arguments) {
    const auto flags = std::make_shared<ConformFlags>();
    arguments.add_option("--listen", flags->listen, "Where the adapter connects; port 0 picks a free one")
        ->type_name("ENDPOINT")
        ->capture_default_str();
    add_seconds_flag(arguments, "--wait", flags->wait_s, "How long to wait for the adapter, and for its run");
    add_seconds_flag(arguments, "--follow", flags->follow_s,
                     "How long after the trials to wait for the run's end");
    flags->keys.add_to(arguments);
    return [flags] { run_conform(*flags); };
}

}  // namespace

Command conform_command() {
    return {"conform", "Play the daemon to an adapter, and report where it departs from the protocol",
            "ionpilot conform --listen tcp://127.0.0.1:5577", define_conform};
}

}  // namespace ionpilot
