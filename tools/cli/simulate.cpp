
#include <iostream>
#include <memory>
#include <optional>
#include <string>

#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "cli/adapter_flags.h"
#include "cli/command.h"
#include "cli/shared_flags.h"
#include "cli/simulation_flags.h"
#include "output/output_folder.h"
#include "output/printable.h"
#include "service/stop_signals.h"
#include "simulation/simulated_run.h"
#include "simulator/sample/proteome.h"
#include "wire/endpoint.h"

namespace ionpilot {
namespace {

struct SimulateFlags {
    MethodFlags method;
    SimulationFlags simulation;
    OutputFlags output;
    std::uint64_t seed = 1;
    std::uint64_t replicate = 1;
    std::string speed = "max";
    std::optional<std::string> connect;
    std::optional<std::string> write_fasta;
    bool show = false;
    LinkFlags link;
};

void log_time_sheet(const simulator::TimeSheet& sheet) {
    const auto& [ms1_s, ms2_s, ms3_s] = sheet.requested_s;
    const double percent = 100 / std::max(ms1_s + ms2_s + ms3_s + sheet.filler_s, 1e-9);
    spdlog::info("simulated instrument time: {:.1f}% MS1, {:.1f}% MS2, {:.1f}% MS3, {:.1f}% idle",
                 ms1_s * percent, ms2_s * percent, ms3_s * percent, sheet.filler_s * percent);
}

std::optional<InjectionResult> simulate_as_adapter(const SimulateFlags& flags, const Simulation& simulation,
                                                   InjectionSettings injection) {
    if (!flags.method.overrides.empty()) {
        throw InputError(fmt::format("--set {} has no effect with --connect; give it to `ionpilot serve`",
                                     flags.method.overrides.front()));
    }
    const std::string endpoint = connecting_endpoint(*flags.connect);
    if (!flags.output.folder.empty()) {
        // The daemon may be writing its run into the same folder.
        check_output_folder(flags.output.folder, true);
        injection.truth = flags.output.folder;
        if (!flags.output.force && std::filesystem::exists(*injection.truth / "truth.tsv")) {
            throw InputError(fmt::format("{} already holds a truth.tsv; choose another --out, or use --force",
                                         flags.output.folder));
        }
    }
    const Vial vial(load_method(flags.method).fasta_files, simulation, flags.seed);
    const StopSignals signals;
    SocketContext context(flags.link.keys.keys());
    spdlog::info("simulating {} for {}", printable(simulation.instrument.name), endpoint);
    std::optional<InjectionResult> result =
        inject(vial, simulation, injection, context, link_to_daemon(endpoint, flags.link, signals.fd()));
    if (result) report_receipt(result->run.receipt);
    return result;
}

std::optional<InjectionResult> simulate_in_process(const SimulateFlags& flags, const Simulation& simulation,
                                                   const InjectionSettings& injection) {
    if (flags.output.folder.empty()) {
        throw InputError("simulate needs --out DIR for its results, or --connect ENDPOINT to feed a daemon");
    }
    Method method = load_method(flags.method);
    check_output_folder(flags.output.folder, flags.output.force);
    const Vial vial(method.fasta_files, simulation, flags.seed);
    return simulate_run(std::move(method), vial, simulation, injection, flags.output.folder,
                        flags.output.force);
}

void run_simulate(SimulateFlags& flags) {
    const Simulation simulation = take_simulation(flags.simulation, flags.method.overrides);
    if (flags.show) {
        std::cout << simulation_toml(simulation);
        return;
    }
    if (flags.write_fasta) {
        return write_fasta(*flags.write_fasta, simulator::generate_proteome(
                                                   static_cast<std::size_t>(simulation.generated_proteins)));
    }
    const InjectionSettings injection{.replicate = flags.replicate, .speed = parse_speed(flags.speed)};
    const std::optional<InjectionResult> result = flags.connect
                                                      ? simulate_as_adapter(flags, simulation, injection)
                                                      : simulate_in_process(flags, simulation, injection);
    if (result) log_time_sheet(result->time_sheet);
}

Action define_simulate(CLI::App& arguments) {
    const auto flags = std::make_shared<SimulateFlags>();
    add_output_flags(arguments, flags->output);
    add_simulation_flags(arguments, flags->simulation);
    arguments.add_option("--seed", flags->seed, "Chooses the sample (default: 1)")
        ->type_name("N")
        ->check(CLI::NonNegativeNumber.description(""));
    arguments
        .add_option("--replicate", flags->replicate, "Chooses the injection of that sample (default: 1)")
        ->type_name("N")
        ->check(CLI::NonNegativeNumber.description(""));
    arguments
        .add_option("--speed", flags->speed,
                    "Run in real time, this many times as fast (default: virtual time)")
        ->type_name("FACTOR|max");
    CLI::Option* connect =
        arguments
            .add_option("--connect", flags->connect,
                        "Be the adapter of a separate `serve`; --out then gets only the truth")
            ->type_name("ENDPOINT");
    add_link_flags(arguments, flags->link);
    arguments.add_flag("--show", flags->show, "Print the instrument profile as TOML and exit");
    arguments
        .add_option("--write-fasta", flags->write_fasta,
                    "Write the generated proteome, for `serve` to search, and exit")
        ->type_name("FILE");
    add_method_flags(arguments, flags->method);
    add_threads_flag(arguments, flags->method);
    connect->excludes("--method", "--library", "--threads");
    return [flags] { run_simulate(*flags); };
}

}  // namespace

Command simulate_command() {
    return {"simulate", "Run a method in closed loop on a virtual instrument",
            "ionpilot simulate --out run\n"
            "ionpilot simulate --fasta human.fasta --instrument tribrid --minutes 30 --set sample.load=0.1 "
            "--out run",
            define_simulate};
}

}  // namespace ionpilot
