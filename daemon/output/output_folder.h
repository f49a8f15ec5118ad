#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace ionpilot {

/// Creates `folder` if need be. Throws InputError if it cannot be written in, or if it already holds a
/// run and `force` is not set. Changes nothing that is there, so call it before any long work.
void check_output_folder(const std::filesystem::path& folder, bool force);

/// Throws InputError if a run in `folder` would replace `input`.
void check_not_replaced(const std::filesystem::path& input, const std::filesystem::path& folder);

[[nodiscard]] bool holds_a_run(const std::filesystem::path& folder);

/// Removes an earlier run's files, and nothing else, so that none passes for part of the next run. Throws
/// InputError if that run is still going on.
void remove_run_files(const std::filesystem::path& folder);

/// Clears the way for results that are rebuilt from the journal. Half-written files are removed. Whole ones
/// are moved to a new folder within, which is returned.
std::optional<std::filesystem::path> set_results_aside(const std::filesystem::path& folder);

/// Creates a folder directly under `parent` that did not exist before, and returns its path. It is named
/// after the run, keeping only letters, digits and `-_.`, so any name is safe; repeats are numbered.
[[nodiscard]] std::filesystem::path create_run_folder(const std::filesystem::path& parent,
                                                      std::string_view run_name);

}  // namespace ionpilot
