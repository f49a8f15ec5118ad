#include "cli/shared_flags.h"

#include <fmt/format.h>

#include "base/input_error.h"
#include "journal/journal_reader.h"
#include "monitor/http_address.h"

namespace ionpilot {

std::filesystem::path RecordedRunFlags::journal() const {
    std::filesystem::path path = place;
    if (!std::filesystem::is_regular_file(path)) path /= journal::file_name;
    if (std::filesystem::exists(path)) return path;
    throw InputError(fmt::format(
        "there is no {}; give the folder of a run that `serve`, `replay` or `simulate` made", path.string()));
}

void add_recorded_run_flags(CLI::App& arguments, RecordedRunFlags& flags) {
    arguments.add_option("DIR", flags.place, "The run's folder")->type_name("")->required();
    const auto add = [&](const char* name, std::vector<std::string>& files, const char* help) {
        arguments.add_option(name, files, help)->type_name("FILE")->allow_extra_args(false);
    };
    add("--fasta", flags.fasta_files, "Where the run's FASTA files are now, if they have moved");
    add("--library", flags.library_files, "Where its libraries are now, if they have moved");
}

void add_method_flags(CLI::App& arguments, MethodFlags& flags) {
    const auto add = [&](const char* name, auto& value, const char* type, const char* help) {
        // Without allow_extra_args(false), a list would swallow the positional arguments after it.
        arguments.add_option(name, value, help)->type_name(type)->allow_extra_args(false)->group("Method");
    };
    add("--method", flags.name_or_file, "NAME|FILE", "A built-in method or a TOML file (default: top-n)");
    add("--fasta", flags.fasta_files, "FILE", "Proteins to search, plain or gzip; may be repeated");
    add("--library", flags.library_files, "FILE", "A spectral library to search; may be repeated");
    add("--set", flags.overrides, "TABLE.KEY=VALUE", "Change one key of the method; may be repeated");
}

CLI::Option* add_output_flags(CLI::App& arguments, OutputFlags& flags) {
    CLI::Option* out =
        arguments.add_option("--out", flags.folder, "The folder for results")->type_name("DIR");
    arguments.add_flag("--force", flags.force, "Replace a run that is already in that folder");
    return out;
}

void add_spectra_flag(CLI::App& arguments, std::vector<std::string>& files) {
    arguments
        .add_option("--spectra", files, "A file that was searched, if there is no journal; may be repeated")
        ->type_name("FILE")
        ->allow_extra_args(false);
}

void add_threads_flag(CLI::App& arguments, MethodFlags& flags) {
    const auto set = [&flags](const std::string& count) {
        flags.overrides.push_back("runtime.search_threads=" + count);
    };
    arguments
        .add_option_function<std::string>("--threads", set,
                                          "Search threads (default: one fewer than the CPUs)")
        ->type_name("N")
        ->group("Method");
}

void add_monitor_flag(CLI::App& arguments, std::optional<std::string>& address) {
    arguments
        .add_option_function<std::string>(
            "--monitor", [&address](const std::string& given) { address = given; },
            fmt::format("Serve a live page and /metrics on HOST:PORT or PORT (alone: {})",
                        HttpAddress().url()))
        ->type_name("[ADDRESS]")
        ->expected(0, 1);
}

void add_seconds_flag(CLI::App& arguments, const std::string& name, int& seconds, const std::string& help) {
    arguments.add_option(name, seconds, help)
        ->type_name("SECONDS")
        ->check(CLI::Range(1, 86'400).description(""))
        ->capture_default_str();
}

}  // namespace ionpilot
