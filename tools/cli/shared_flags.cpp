#include "cli/shared_flags.h"

namespace ionpilot {
namespace {

/// A range check that keeps its bounds for the error message and out of the help.
CLI::Validator between(int low, int high) {
    return CLI::Range(low, high).description("");
}

}  // namespace

void add_method_flags(CLI::App& arguments, MethodFlags& flags) {
    const auto add = [&](const char* name, auto& value, const char* type, const char* help) {
        // Without allow_extra_args(false), a list would swallow the positional arguments after it.
        arguments.add_option(name, value, help)->type_name(type)->allow_extra_args(false)->group("Method");
    };
    add("--method", flags.name_or_file, "NAME|FILE", "A built-in method or a TOML file (default: top-n)");
    add("--fasta", flags.fasta_files, "FILE", "Proteins to search, plain or gzip; may be repeated");
    add("--set", flags.overrides, "TABLE.KEY=VALUE", "Change one key of the method; may be repeated");
}

CLI::Option* add_output_flags(CLI::App& arguments, OutputFlags& flags) {
    CLI::Option* out =
        arguments.add_option("--out", flags.folder, "The folder for results")->type_name("DIR");
    arguments.add_flag("--force", flags.force, "Replace a run that is already in that folder");
    return out;
}

void add_threads_flag(CLI::App& arguments, RuntimeSettings& settings) {
    arguments.add_option("--threads", settings.search_threads, "Search threads")
        ->type_name("N")
        ->check(between(1, 256))
        ->capture_default_str()
        ->group("Machine");
}

void add_runtime_flags(CLI::App& arguments, RuntimeSettings& settings) {
    add_threads_flag(arguments, settings);
    const auto add = [&](const char* name, auto& value, int low, int high, const char* help) {
        return arguments.add_option(name, value, help)
            ->type_name("N")
            ->check(between(low, high))
            ->group("Machine");
    };
    add("--search-queue", settings.search_queue, 1, 1 << 16, "Spectra that may wait for a search thread")
        ->capture_default_str();
    add("--recorder-queue", settings.recorder_queue, 1, 1 << 20, "Events that may wait to be written")
        ->capture_default_str();
    add("--loop-cpu", settings.loop_cpu, 0, 1023, "Pin the loop thread to this CPU");
    add("--search-cpus", settings.search_cpus, 0, 1023, "Pin the search threads to these CPUs, as 2,3")
        ->delimiter(',')
        ->allow_extra_args(false);
    add("--realtime-priority", settings.realtime_priority, 1, 99, "Run the loop under SCHED_FIFO, 1 to 99");
    arguments.add_flag("--spin", settings.spin, "Let the loop poll without sleeping")->group("Machine");
    arguments.add_flag("--lock-memory", settings.lock_memory, "Keep the process in RAM")->group("Machine");
}

}  // namespace ionpilot
