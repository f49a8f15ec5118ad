#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <string>
#include <system_error>
#include <vector>

#include <spdlog/spdlog.h>
#include <unistd.h>

#include "base/input_error.h"
#include "cli/command.h"
#include "cli/shared_flags.h"
#include "cli/simulation_flags.h"
#include "output/atomic_file.h"
#include "output/output_folder.h"
#include "service/stop_signals.h"
#include "simulation/comparison_page.h"
#include "simulation/comparison_tables.h"

namespace ionpilot {
namespace {

struct CompareFlags {
    std::vector<std::string> methods;
    std::vector<std::string> fasta_files;
    std::vector<std::string> library_files;
    std::vector<std::string> overrides;
    SimulationFlags simulation;
    OutputFlags output;
    ComparisonSettings settings{.jobs =
                                    static_cast<unsigned>(std::clamp(sysconf(_SC_NPROCESSORS_ONLN), 1L, 8L))};
};

/// Holds the runs of a comparison that was given no --out.
class TemporaryFolder {
public:
    TemporaryFolder() : path_(std::filesystem::temp_directory_path() / "ionpilot-compare-XXXXXX") {
        if (mkdtemp(path_.data()) == nullptr)
            throw std::system_error(errno, std::generic_category(), "cannot create " + path_);
    }
    ~TemporaryFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;

    [[nodiscard]] const std::string& path() const noexcept { return path_; }

private:
    std::string path_;
};

std::vector<Variant> variants_of(const CompareFlags& flags) {
    std::vector<Variant> variants;
    for (const std::string& method :
         flags.methods.empty() ? std::vector{std::string(default_method_name)} : flags.methods) {
        for (GridPoint& point : grid_of(flags.overrides)) {
            Simulation simulation = take_simulation(flags.simulation, point.overrides);
            variants.push_back(
                {load_method(MethodFlags{method, flags.fasta_files, point.overrides, flags.library_files}),
                 std::move(simulation), point.label});
        }
    }
    return variants;
}

void run_compare(const CompareFlags& flags) {
    const std::vector<Variant> variants = variants_of(flags);
    const StopSignals signals;
    ComparisonSettings settings = flags.settings;
    settings.stop_fd = signals.fd();
    settings.keep_runs = !flags.output.folder.empty();
    std::optional<TemporaryFolder> scratch;
    settings.folder = settings.keep_runs ? flags.output.folder : scratch.emplace().path();
    check_output_folder(settings.folder, flags.output.force);
    if (!flags.output.force && std::filesystem::exists(settings.folder / "runs.tsv")) {
        throw InputError(fmt::format("{} already holds a comparison; choose another --out, or use --force",
                                     flags.output.folder));
    }

    // Progress takes the place of each run's own messages.
    const std::shared_ptr<spdlog::logger> progress = spdlog::default_logger()->clone("progress");
    spdlog::default_logger()->set_level(spdlog::level::err);
    settings.on_progress = [&](std::size_t done, std::size_t total) {
        progress->info("simulated {} of {} runs", done, total);
    };
    const std::vector<ComparedRun> runs = compare(variants, settings);

    (isatty(STDOUT_FILENO) == 1 ? print_comparison : write_comparison)(std::cout, variants, runs);
    if (!settings.keep_runs) return;
    for (const auto& [name, write] :
         {std::pair("comparison.tsv", &write_comparison), std::pair("runs.tsv", &write_compared_runs),
          std::pair("comparison.html", &write_comparison_page)}) {
        AtomicFile file(settings.folder / name);
        write(file.stream(), variants, runs);
        file.commit();
    }
}

Action define_compare(CLI::App& arguments) {
    const auto flags = std::make_shared<CompareFlags>();
    const auto list = [&](const std::string& name, std::vector<std::string>& values, const std::string& type,
                          const std::string& help) {
        arguments.add_option(name, values, help)->type_name(type)->allow_extra_args(false);
    };
    const auto count = [&](const std::string& name, auto& value, int least, int most,
                           const std::string& help) {
        arguments.add_option(name, value, fmt::format("{} (default: {})", help, value))
            ->type_name("N")
            ->check(CLI::Range(least, most).description(""));
    };
    list("--method", flags->methods, "NAME|FILE", "A method to compare; repeat it for each");
    list("--set", flags->overrides, "TABLE.KEY=VALUE",
         "Changes the method or the simulation; repeat a key to compare its values");
    list("--fasta", flags->fasta_files, "FILE", "The sample's proteins (default: a generated proteome)");
    list("--library", flags->library_files, "FILE", "A spectral library to search as well");
    add_simulation_flags(arguments, flags->simulation);
    count("--seed", flags->settings.first_seed, 0, 2'000'000'000, "The first sample");
    count("--seeds", flags->settings.seeds, 1, 1000, "How many samples");
    count("--replicates", flags->settings.replicates, 1, 100, "Injections of each sample");
    count("--jobs", flags->settings.jobs, 1, 256, "Runs at a time");
    add_output_flags(arguments, flags->output)
        ->description("Keep the tables, a page and every run's folder here");
    return [flags] { run_compare(*flags); };
}

}  // namespace

Command compare_command() {
    return {"compare", "Run several methods or settings on the same simulated samples",
            "ionpilot compare --method top-n --method top-speed --minutes 10\n"
            "ionpilot compare --set exclusion.duration=0s --set exclusion.duration=30s --seeds 5",
            define_compare};
}

}  // namespace ionpilot
