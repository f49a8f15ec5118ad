#include <chrono>
#include <memory>
#include <string>

#include <spdlog/spdlog.h>

#include "cli/command.h"
#include "cli/shared_flags.h"
#include "service/service.h"
#include "service/stop_signals.h"
#include "wire/endpoint.h"

namespace ionpilot {
namespace {

struct ServeFlags {
    MethodFlags method;
    OutputFlags output;
    std::string listen{default_endpoint};
    bool once = false;
    int reconnect_window_s = 30;
};

void serve(const ServeFlags& flags) {
    const std::string endpoint = listening_endpoint(flags.listen);
    const ServiceSettings settings{.folder = flags.output.folder,
                                   .once = flags.once,
                                   .force = flags.output.force,
                                   .reconnect_window = std::chrono::seconds(flags.reconnect_window_s)};
    SocketContext context;
    Service service(load_method(flags.method), settings, context, endpoint);
    const StopSignals signals;
    spdlog::info("listening on {}", service.endpoint());
    service.run(signals.fd());
}

Action define_serve(CLI::App& arguments) {
    const auto flags = std::make_shared<ServeFlags>();
    add_output_flags(arguments, flags->output)->required();
    arguments.add_option("--listen", flags->listen, "Loopback or ipc://; port 0 picks a free one")
        ->type_name("ENDPOINT")
        ->capture_default_str();
    arguments.add_flag("--once", flags->once, "Serve one run, into DIR itself, and exit");
    add_seconds_flag(arguments, "--reconnect-window", flags->reconnect_window_s,
                     "How long a run waits for an adapter that has gone");
    add_method_flags(arguments, flags->method);
    add_threads_flag(arguments, flags->method);
    return [flags] { serve(*flags); };
}

}  // namespace

Command serve_command() {
    return {"serve", "Run the daemon that an instrument's adapter connects to",
            "ionpilot serve --method top-n --fasta human.fasta --out runs", define_serve};
}

}  // namespace ionpilot
