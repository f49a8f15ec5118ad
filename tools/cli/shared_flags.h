#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <CLI/App.hpp>

#include "method/method.h"
#include "record/given_databases.h"

namespace ionpilot {

/// What METHOD stands for in a command's usage.
struct MethodFlags {
    std::string name_or_file{default_method_name};
    std::vector<std::string> fasta_files;
    std::vector<std::string> overrides;  ///< Each is `table.key=value`.
    std::vector<std::string> library_files;
};

struct OutputFlags {
    std::string folder;
    bool force = false;
};

/// A finished or crashed run.
struct RecordedRunFlags {
    std::string place;  ///< Its folder, or its journal.
    std::vector<std::string> fasta_files;
    std::vector<std::string> library_files;

    /// Throws InputError if there is none.
    [[nodiscard]] std::filesystem::path journal() const;
    [[nodiscard]] GivenDatabases databases() const {
        return {{fasta_files.begin(), fasta_files.end()}, {library_files.begin(), library_files.end()}};
    }
};

/// DIR, --fasta and --library.
void add_recorded_run_flags(CLI::App& arguments, RecordedRunFlags& flags);
/// --method, --fasta, --library and --set.
void add_method_flags(CLI::App& arguments, MethodFlags& flags);
/// --out and --force. Returns --out, for the caller to make required.
CLI::Option* add_output_flags(CLI::App& arguments, OutputFlags& flags);
/// --spectra, for a command that reads the folder of a search.
void add_spectra_flag(CLI::App& arguments, std::vector<std::string>& files);
/// --threads, which is short for --set runtime.search_threads.
void add_threads_flag(CLI::App& arguments, MethodFlags& flags);
/// --monitor, which alone gives an empty address.
void add_monitor_flag(CLI::App& arguments, std::optional<std::string>& address);
/// A whole number of seconds, up to a day.
void add_seconds_flag(CLI::App& arguments, const std::string& name, int& seconds, const std::string& help);

[[nodiscard]] inline Method load_method(const MethodFlags& flags) {
    const std::vector<std::filesystem::path> fasta_files(flags.fasta_files.begin(), flags.fasta_files.end());
    const std::vector<std::filesystem::path> library_files(flags.library_files.begin(),
                                                           flags.library_files.end());
    return load_method(flags.name_or_file, fasta_files, flags.overrides, library_files);
}

}  // namespace ionpilot
