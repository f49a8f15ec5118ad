#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include <spdlog/spdlog.h>

#include "cli/command.h"
#include "cli/key_flags.h"
#include "cli/shared_flags.h"
#include "service/service.h"
#include "service/stop_signals.h"
#include "wire/endpoint.h"

namespace ionpilot {
namespace {

struct ServeFlags {
    MethodFlags method;
    OutputFlags output;
    ListenerKeyFlags keys;
    std::string listen{default_endpoint};
    std::optional<std::string> control;
    std::optional<std::string> events;
    std::optional<std::string> monitor;
    std::optional<std::string> stall;
    bool no_report = false;
    bool once = false;
    int reconnect_window_s = 30;
};

void serve(const ServeFlags& flags) {
    const std::string endpoint = flags.keys.endpoint(flags.listen);
    ServiceSettings settings{.folder = flags.output.folder,
                             .once = flags.once,
                             .force = flags.output.force,
                             .reports = !flags.no_report,
                             .reconnect_window = std::chrono::seconds(flags.reconnect_window_s)};
    // Only one daemon can have the usual link, so only that one takes the usual control endpoint unasked.
    const std::string control =
        flags.control.value_or(std::string(endpoint == default_endpoint ? default_control_endpoint : "off"));
    if (control != "off") settings.control = flags.keys.endpoint(control);
    const std::string events =
        flags.events.value_or(control == "off" ? control : endpoint_beside(settings.control, "events"));
    if (events != "off") settings.events = flags.keys.endpoint(events);
    if (flags.monitor && flags.monitor != "off") settings.monitor = HttpAddress::parse(*flags.monitor);

    const std::unique_ptr<SocketContext> context = flags.keys.make_context();
    Method method = load_method(flags.method);
    if (flags.stall) {
        method.runtime.stall = Stall::parse(*flags.stall);
        spdlog::warn("this daemon stalls on purpose; keep it away from an instrument");
    }
    Service service(std::move(method), settings, *context, endpoint);
    const StopSignals signals;
    if (control != "off") spdlog::info("control on {}", service.control_endpoint());
    if (events != "off") spdlog::info("events on {}", service.events_endpoint());
    if (const Monitor* monitor = service.monitor()) {
        spdlog::info("monitor on {}", monitor->url());
        if (!monitor->is_on_loopback())
            spdlog::warn(
                "the monitor has no password or encryption: whoever reaches that port sees the results");
    }
    spdlog::info("listening on {}", service.endpoint());
    service.run(signals.fd());
}

Action define_serve(CLI::App& arguments) {
    const auto flags = std::make_shared<ServeFlags>();
    add_output_flags(arguments, flags->output)->required();
    arguments.add_option("--listen", flags->listen, "For the adapter; port 0 picks a free one")
        ->type_name("ENDPOINT")
        ->capture_default_str();
    arguments
        .add_option("--control", flags->control,
                    fmt::format("For `ctl` (default: {} beside the default --listen, else off)",
                                default_control_endpoint))
        ->type_name("ENDPOINT|off");
    arguments
        .add_option("--events", flags->events, "For subscribers (default: a free port beside --control)")
        ->type_name("ENDPOINT|off");
    add_monitor_flag(arguments, flags->monitor);
    arguments.add_flag("--no-report", flags->no_report, "Write no report.html");
    arguments.add_flag("--once", flags->once, "Serve one run, into DIR itself, and exit");
    add_seconds_flag(arguments, "--reconnect-window", flags->reconnect_window_s,
                     "How long a run waits for an adapter that has gone");
    // For `profile` alone, and so hidden.
    arguments.add_option("--stall", flags->stall)->group("");
    add_method_flags(arguments, flags->method);
    add_threads_flag(arguments, flags->method);
    flags->keys.add_to(arguments);
    return [flags] { serve(*flags); };
}

}  // namespace

Command serve_command() {
    return {"serve", "Run the daemon that an instrument's adapter connects to",
            "ionpilot serve --method top-n --fasta human.fasta --out runs", define_serve};
}

}  // namespace ionpilot
