#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "cli/adapter_flags.h"
#include "cli/command.h"
#include "cli/shared_flags.h"
#include "output/output_folder.h"
#include "output/printable.h"
#include "output/progress.h"
#include "replay/replay_adapter.h"
#include "service/in_process.h"
#include "service/stop_signals.h"
#include "wire/endpoint.h"

namespace ionpilot {
namespace {

struct ReplayFlags {
    std::string recording;
    MethodFlags method;
    OutputFlags output;
    std::optional<std::string> connect;
    std::optional<std::string> speed;
    std::string budget;
    LinkFlags link;
};

Recording open_recording(const ReplayFlags& flags) {
    return {flags.recording, !flags.budget.empty(), Progress("reading").callback()};
}

void warn_of_reading(const Recording& recording) {
    for (const std::string& message : recording.report().messages()) spdlog::warn("{}", printable(message));
}

void replay_as_adapter(const ReplayFlags& flags) {
    const std::optional<double> speed = parse_speed(flags.speed.value_or("1"));
    const std::string endpoint = connecting_endpoint(*flags.connect);
    Recording recording = open_recording(flags);
    const StopSignals signals;
    SocketContext context(flags.link.keys.keys());
    spdlog::info("replaying {} to {}", printable(flags.recording), endpoint);
    const std::optional<RunReceipt> receipt =
        replay_recording(recording, speed, context, link_to_daemon(endpoint, flags.link, signals.fd()),
                         Progress("replaying").callback());
    warn_of_reading(recording);
    if (receipt) report_receipt(*receipt);
}

void replay_in_process(const ReplayFlags& flags) {
    if (flags.output.folder.empty()) {
        throw InputError("replay needs --out DIR for its results, or --connect ENDPOINT to feed a daemon");
    }
    const std::optional<double> speed = parse_speed(flags.speed.value_or("max"));
    check_not_replaced(flags.recording, flags.output.folder);
    Method method = load_method(flags.method);
    Recording recording = open_recording(flags);

    serve_in_process(std::move(method), flags.output.folder, flags.output.force, std::nullopt,
                     [&](SocketContext& context, const ClientSettings& link) {
                         replay_recording(recording, speed, context, link, Progress("replaying").callback());
                     });
    warn_of_reading(recording);
}

Action define_replay(CLI::App& arguments) {
    const auto flags = std::make_shared<ReplayFlags>();
    arguments.add_option("RUN", flags->recording, "mzML, mzXML, MGF, .ms2 or a run.journal, plain or gzip")
        ->type_name("FILE")
        ->required();
    add_output_flags(arguments, flags->output);
    arguments
        .add_option("--connect", flags->connect,
                    "Be the adapter of a separate `serve`, which has the method and the results")
        ->type_name("ENDPOINT");
    arguments
        .add_option("--speed", flags->speed, "Times the recorded rate (default: max, or 1 with --connect)")
        ->type_name("FACTOR|max");
    arguments.add_option("--budget", flags->budget, "Allow each MS1 as many requests as MS2 scans follow it")
        ->type_name("recorded")
        ->check(CLI::IsMember({"recorded"}).description(""));
    add_link_flags(arguments, flags->link);
    add_method_flags(arguments, flags->method);
    add_threads_flag(arguments, flags->method);

    return [flags, &arguments] {
        if (!flags->connect) return replay_in_process(*flags);
        for (const char* name :
             {"--out", "--force", "--method", "--fasta", "--library", "--set", "--threads"}) {
            if (arguments.count(name) == 0) continue;
            throw InputError(
                fmt::format("{} has no effect with --connect; give it to `ionpilot serve`", name));
        }
        replay_as_adapter(*flags);
    };
}

}  // namespace

Command replay_command() {
    return {"replay", "Stream a recorded run through the live loop",
            "ionpilot replay run.mzML --fasta human.fasta --out results\n"
            "ionpilot replay run.mzML --connect tcp://127.0.0.1:5577 --speed 10",
            define_replay};
}

}  // namespace ionpilot
