#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <memory>
#include <string>

#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "cli/command.h"
#include "cli/key_flags.h"
#include "cli/shared_flags.h"
#include "control/control_client.h"
#include "formats/precursor_list.h"
#include "output/printable.h"
#include "wire/endpoint.h"

namespace ionpilot {
namespace {

using Json = nlohmann::ordered_json;

struct CtlFlags {
    std::string action;
    std::string argument;
    std::string control{default_control_endpoint};
    std::vector<std::string> overrides;
    std::vector<std::string> fasta_files;
    std::vector<std::string> library_files;
    ClientKeyFlags keys;
    bool json = false;
    int wait_s = 0;
};

/// Relative to this shell if it is a file here, and otherwise left to the daemon.
std::string as_the_daemon_needs_it(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(path, ignored) ? std::filesystem::absolute(path).string() : path;
}

Json method_fields(const CtlFlags& flags) {
    const auto paths = [](std::vector<std::string> files) {
        std::ranges::transform(files, files.begin(), as_the_daemon_needs_it);
        return files;
    };
    return {{"method", as_the_daemon_needs_it(flags.argument)},
            {"set", flags.overrides},
            {"fasta", paths(flags.fasta_files)},
            {"library", paths(flags.library_files)}};
}

/// The list is read here, by the conventions of the daemon's method.
Json target_fields(const std::string& file, const Method& method) {
    ReadReport report;
    const ListConventions conventions{method.acquisition.targeted.list.window_s, method.acquisition.polarity,
                                      method.search_space.fixed_mods, method.fdr.threshold};
    const auto time = [](RunTime time_s) { return std::isfinite(time_s) ? Json(time_s) : Json(); };
    Json targets = Json::array();
    for (const ListedPrecursor& entry : read_precursor_list(file, conventions, report)) {
        targets.push_back({{"mz", entry.mz},
                           {"charge", entry.charge},
                           {"start_s", time(entry.start_s)},
                           {"end_s", time(entry.end_s)},
                           {"priority", entry.priority},
                           {"energy", entry.energy}});
    }
    for (const std::string& message : report.messages()) spdlog::warn("{}", printable(message));
    return {{"targets", targets}};
}

void print_status(const Json& status) {
    const auto text = [](const Json& value) {
        return printable(value.is_string() ? value.get<std::string>() : value.dump());
    };
    const auto line = [](std::string_view name, const std::string& value) {
        std::cout << fmt::format("{:<13}{}\n", name, value);
    };
    const Json& adapter = status.at("adapter");
    line("state", text(status.at("state")));
    line("method", text(status.at("method")));
    if (status.at("next_method") != status.at("method")) line("next method", text(status.at("next_method")));
    line("adapter", adapter.is_null()
                        ? "none"
                        : fmt::format("{} ({}){}", text(adapter.at("name")), text(adapter.at("instrument")),
                                      adapter.at("alive") ? "" : ", silent"));
    line("runs ended", text(status.at("runs")));
    const Json& run = status.at("run");
    if (run.is_null()) return;
    const Json& scans = run.at("scans");
    const Json& found = run.at("identifications");
    line("run", fmt::format("{}, at {:.1f} min, in {}", text(run.at("name")),
                            run.at("time_s").get<double>() / 60, text(run.at("folder"))));
    line("scans", fmt::format("{} MS1, {} MS2, {} MS3; {} lost", text(scans.at("ms1")), text(scans.at("ms2")),
                              text(scans.at("ms3")), text(scans.at("lost"))));
    line("requests", text(run.at("requests")));
    line("identified", fmt::format("{} PSMs, {} peptides, {} proteins", text(found.at("psms")),
                                   text(found.at("peptides")), text(found.at("proteins"))));
    line("alarms", text(run.at("alarms")));
}

void check_usage(const CtlFlags& flags) {
    const bool takes_one = flags.action == "method" || flags.action == "targets";
    if (takes_one && flags.argument.empty())
        throw InputError(fmt::format("`ctl {}` needs {}", flags.action,
                                     flags.action == "method" ? "a method's name or file" : "a list file"));
    if (!takes_one && !flags.argument.empty())
        throw InputError(fmt::format("`ctl {}` takes no argument", flags.action));
    if (flags.action != "method" &&
        (!flags.overrides.empty() || !flags.fasta_files.empty() || !flags.library_files.empty()))
        throw InputError("--set, --fasta and --library go with `ctl method` only");
}

void run_ctl(const CtlFlags& flags) {
    check_usage(flags);
    const std::string endpoint = connecting_endpoint(flags.control);
    SocketContext context(flags.keys.keys());
    // A method may have an index to build.
    const std::chrono::seconds patience(flags.wait_s > 0 ? flags.wait_s : flags.action == "method" ? 300 : 5);
    const auto send = [&](const Json& command) { return send_command(context, endpoint, command, patience); };

    Json command{{"command", flags.action}};
    if (flags.action == "method") command.update(method_fields(flags));
    if (flags.action == "targets")
        command.update(target_fields(
            flags.argument,
            parse_method(send({{"command", "show-method"}}).at("toml"), "the daemon's method")));
    const Json reply = send(command);
    if (flags.json) {
        std::cout << reply.dump(2) << '\n';
    } else if (flags.action == "status") {
        print_status(reply);
    } else if (flags.action == "show-method") {
        std::cout << reply.at("toml").get<std::string>();
    } else if (flags.action == "targets") {
        spdlog::info("added {} targets", reply.at("added").dump());
    }
}

Action define_ctl(CLI::App& arguments) {
    const auto flags = std::make_shared<CtlFlags>();
    arguments
        .add_option("ACTION", flags->action, "status, pause, resume, method, show-method, targets or stop")
        ->type_name("")
        ->required()
        ->check(CLI::IsMember({"status", "pause", "resume", "method", "show-method", "targets", "stop"}));
    arguments.add_option("ARGUMENT", flags->argument, "The next run's method, or a list of targets")
        ->type_name("NAME|FILE");
    arguments.add_option("--control", flags->control, "What `serve` logs as `control on`")
        ->type_name("ENDPOINT")
        ->capture_default_str();
    arguments.add_option("--set", flags->overrides, "Change one key of that method; may be repeated")
        ->type_name("TABLE.KEY=VALUE")
        ->allow_extra_args(false);
    arguments
        .add_option("--fasta", flags->fasta_files, "Its proteins (default: its own, or else the daemon's)")
        ->type_name("FILE")
        ->allow_extra_args(false);
    arguments.add_option("--library", flags->library_files, "Its spectral libraries, likewise")
        ->type_name("FILE")
        ->allow_extra_args(false);
    arguments.add_flag("--json", flags->json, "Print the daemon's reply as it is");
    arguments.add_option("--wait", flags->wait_s, "For the reply (default: 5, or 300 for a method)")
        ->type_name("SECONDS")
        ->check(CLI::Range(1, 86'400).description(""));
    flags->keys.add_to(arguments);
    return [flags] { run_ctl(*flags); };
}

}  // namespace

Command ctl_command() {
    return {"ctl", "Ask a running daemon how it is doing, or steer it",
            "ionpilot ctl status\n"
            "ionpilot ctl pause\n"
            "ionpilot ctl resume\n"
            "ionpilot ctl method adaptive --set adaptive.close_out=4\n"
            "ionpilot ctl show-method > running.toml\n"
            "ionpilot ctl targets more.csv\n"
            "ionpilot ctl stop",
            define_ctl};
}

}  // namespace ionpilot
