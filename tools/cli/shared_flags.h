#pragma once

#include <string>
#include <vector>

#include <CLI/App.hpp>

#include "run/runtime_settings.h"

namespace ionpilot {

/// What METHOD stands for in a command's usage.
struct MethodFlags {
    std::string name_or_file = "top-n";
    std::vector<std::string> fasta_files;
    std::vector<std::string> overrides;  ///< Each is `table.key=value`.
};

struct OutputFlags {
    std::string folder;
    bool force = false;
};

/// --method, --fasta and --set.
void add_method_flags(CLI::App& arguments, MethodFlags& flags);
/// --out and --force. Returns --out, for the caller to make required.
CLI::Option* add_output_flags(CLI::App& arguments, OutputFlags& flags);
/// --threads alone, for a command that has no loop.
void add_threads_flag(CLI::App& arguments, RuntimeSettings& settings);
/// --threads and every other runtime setting.
void add_runtime_flags(CLI::App& arguments, RuntimeSettings& settings);

}  // namespace ionpilot
