#include "profile/profile.h"

#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <system_error>

#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "cli/command.h"
#include "cli/shared_flags.h"
#include "cli/simulation_flags.h"
#include "control/prepared_method.h"
#include "journal/journal_reader.h"
#include "output/output_folder.h"
#include "profile/budget.h"
#include "profile/echo.h"
#include "profile/profile_output.h"
#include "profile/profiler.h"
#include "service/stop_signals.h"
#include "simulation/simulated_run.h"

namespace ionpilot {
namespace {

struct ProfileFlags {
    std::optional<std::string> recording;
    MethodFlags method;
    SimulationFlags simulation;
    OutputFlags output;
    double rate = 300;
    std::optional<double> ms1_rate;
    double seconds = 10;
    double deadline_ms = 5;
    std::vector<std::string> budgets;
    std::optional<std::string> stall;
    std::optional<std::string> monitor;
    bool one_rate = false;
    bool host_only = false;
    bool echo = false;
};

/// Beside the results if there are any, so that the daemon's journal meets the disk that the user chose.
class ProfileScratch {
public:
    explicit ProfileScratch(const std::filesystem::path& output) {
        std::string pattern =
            (output.empty() ? std::filesystem::temp_directory_path() : output) / "ionpilot-profile-XXXXXX";
        if (mkdtemp(pattern.data()) == nullptr) {
            throw InputError(
                fmt::format("cannot create {}: {}; give --out, or set TMPDIR to a folder that can be written",
                            pattern, std::generic_category().message(errno)));
        }
        path_ = pattern;
    }
    ~ProfileScratch() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }
    ProfileScratch(const ProfileScratch&) = delete;
    ProfileScratch& operator=(const ProfileScratch&) = delete;

    [[nodiscard]] const std::filesystem::path& path() const noexcept { return path_; }

private:
    std::filesystem::path path_;
};

void check_profile_flags(const ProfileFlags& flags, bool searches) {
    constexpr double least_scans = 10;
    constexpr double most_scans = 5e6;
    if (const double scans = flags.rate * flags.seconds;
        std::isnan(scans) || scans < least_scans || scans > most_scans)
        throw InputError(fmt::format("--rate and --seconds make {:.0f} scans; keep to between {} and {:.0f}",
                                     scans, least_scans, most_scans));
    if (flags.ms1_rate && !(*flags.ms1_rate <= flags.rate / 2))
        throw InputError("--ms1-rate must be a number up to half of --rate, of which it is part");
    if (!(flags.deadline_ms > 0)) throw InputError("--deadline must be a positive number of milliseconds");
    if (flags.stall && Stall::parse(*flags.stall).stage >= Stage::queue && !searches)
        throw InputError("--stall names a stage of the search, and there is none; give --fasta or --library");
    if (flags.host_only && !flags.budgets.empty())
        throw InputError("--host measures no scan, so no --budget could be broken; give one or the other");
    if (flags.output.folder.empty() || flags.host_only) return;
    check_output_folder(flags.output.folder, true);
    if (!flags.output.force &&
        std::filesystem::exists(std::filesystem::path(flags.output.folder) / "profile.json"))
        throw InputError(fmt::format("{} already holds a profile; choose another --out, or use --force",
                                     flags.output.folder));
}

std::vector<std::string> arguments_for_serve(const ProfileFlags& flags) {
    std::vector<std::string> arguments{"--method=" + flags.method.name_or_file};
    for (const std::string& file : flags.method.fasta_files) arguments.push_back("--fasta=" + file);
    for (const std::string& file : flags.method.library_files) arguments.push_back("--library=" + file);
    for (const std::string& assignment : flags.method.overrides) arguments.push_back("--set=" + assignment);
    if (flags.stall) arguments.push_back("--stall=" + *flags.stall);
    if (flags.monitor)
        arguments.push_back("--monitor" + (flags.monitor->empty() ? "" : "=" + *flags.monitor));
    return arguments;
}

/// Returns its journal. A generated proteome is added to the flags, for the daemon to search.
std::filesystem::path acquire_scans_to_send(ProfileFlags& flags, Method method, const Simulation& simulation,
                                            const std::filesystem::path& folder, int stop_fd) {
    spdlog::info("acquiring scans to send from the virtual instrument");
    if (method.fasta_files.empty()) flags.method.fasta_files = {folder / "proteome.fasta"};
    const Vial vial(method.fasta_files, simulation, 1);
    method.runtime = {};
    const spdlog::level::level_enum level = spdlog::get_level();
    spdlog::set_level(spdlog::level::warn);
    const auto result =
        simulate_run(std::move(method), vial, simulation, {.reports = false}, folder, false, stop_fd);
    spdlog::set_level(level);
    if (!result || !result->run.complete) throw ProfileStopped();
    return folder / journal::file_name;
}

void run_profile(ProfileFlags& flags) {
    if (flags.echo) serve_echo();
    constexpr double minutes_to_simulate = 5;
    flags.simulation.minutes = flags.simulation.minutes.value_or(minutes_to_simulate);
    const Simulation simulation = take_simulation(flags.simulation, flags.method.overrides);
    const Method method = load_method(flags.method);
    const std::vector<Budget> budgets(flags.budgets.begin(), flags.budgets.end());
    const bool searches = method.identifies() || !flags.recording;
    check_profile_flags(flags, searches);
    check_suitability(method, simulation);
    Profile profile{.source = flags.recording ? std::filesystem::path(*flags.recording).filename().string()
                                              : "the virtual " + simulation.instrument.name,
                    .method = method.name,
                    .deadline = std::chrono::nanoseconds(static_cast<std::int64_t>(1e6 * flags.deadline_ms)),
                    .host = check_host(examine_host(), method.runtime)};
    if (flags.host_only) {
        std::cout << host_text(profile.host);
        return;
    }

    // These may take long, and so come while a signal still ends the process. The index is then in the cache.
    std::optional<ScanStock> stock;
    if (flags.recording) stock.emplace(*flags.recording);
    if (!method.fasta_files.empty()) std::ignore = prepare(method);

    const StopSignals signals;
    const ProfileScratch scratch(flags.output.folder);
    if (!stock)
        stock.emplace(
            acquire_scans_to_send(flags, method, simulation, scratch.path() / "source", signals.fd()));
    profile.load = {flags.rate, flags.ms1_rate ? *flags.ms1_rate / flags.rate : stock->survey_share(),
                    flags.seconds};
    const std::vector<Journey> journeys =
        measure_profile({.program = std::filesystem::read_symlink("/proc/self/exe"),
                         .serve_arguments = arguments_for_serve(flags),
                         .scratch = scratch.path(),
                         .instrument = simulation.instrument.capabilities(),
                         .searches = searches && !(method.search.coelution && stock->holds_dia()),
                         .finds_highest_rate = !flags.one_rate,
                         .stop_fd = signals.fd()},
                        *stock, profile);

    for (const Budget& budget : budgets) {
        if (const auto broken = budget.broken_by(profile)) profile.broken_budgets.push_back(*broken);
    }
    std::cout << profile_text(profile);
    if (!flags.output.folder.empty()) write_profile_files(profile, journeys, flags.output.folder);
    if (!profile.broken_budgets.empty())
        throw std::runtime_error(
            fmt::format("over budget: {}", fmt::join(profile.broken_budgets, "\nover budget: ")));
}

Action define_profile(CLI::App& arguments) {
    const auto flags = std::make_shared<ProfileFlags>();
    const auto up_to = [](double most) { return CLI::Range(0.001, most).description(""); };
    arguments
        .add_option("RUN", flags->recording,
                    "A recording to take the scans from (default: the virtual instrument)")
        ->type_name("FILE");
    add_output_flags(arguments, flags->output)->description("For profile.json, profile.html and trace.json");
    arguments.add_option("--rate", flags->rate, "Scans a second, of both levels (default: 300)")
        ->type_name("N")
        ->check(CLI::Range(1.0, 1e5).description(""));
    arguments
        .add_option("--ms1-rate", flags->ms1_rate, "How many of them are MS1 (default: the source's share)")
        ->type_name("N")
        ->check(up_to(1e5));
    arguments.add_option("--seconds", flags->seconds, "How long to keep that up (default: 10)")
        ->type_name("N")
        ->check(up_to(86'400));
    arguments.add_option("--deadline", flags->deadline_ms, "A longer round trip is a miss (default: 5)")
        ->type_name("MS")
        ->transform([](const std::string& text) {
            return text.ends_with("ms") ? text.substr(0, text.size() - 2) : text;
        })
        ->check(up_to(1e6));
    arguments
        .add_option("--budget", flags->budgets,
                    "Fail beyond this, as round_trip.p99=2ms or misses=0; may be repeated")
        ->type_name("NAME=LIMIT")
        ->allow_extra_args(false);
    arguments.add_option("--stall", flags->stall, "As a drill, make one stage sleep now and then")
        ->type_name("STAGE=MS");
    add_monitor_flag(arguments, flags->monitor);
    arguments.add_flag("--one-rate", flags->one_rate, "Do not go on to find the highest rate");
    arguments.add_flag("--host", flags->host_only, "Only check this machine");
    arguments.add_flag("--echo", flags->echo)->group("");
    add_simulation_flags(arguments, flags->simulation);
    arguments.get_option("--minutes")
        ->description("The length of the gradient that is simulated (default: 5)");
    add_method_flags(arguments, flags->method);
    add_threads_flag(arguments, flags->method);
    return [flags] { run_profile(*flags); };
}

}  // namespace

Command profile_command() {
    return {
        "profile", "Measure a daemon's latency, stage by stage, under a fixed load",
        "ionpilot profile --out profile\n"
        "ionpilot profile run.mzML --fasta human.fasta --rate 2020 --ms1-rate 20 --budget round_trip.p99=2ms",
        define_profile};
}

}  // namespace ionpilot
