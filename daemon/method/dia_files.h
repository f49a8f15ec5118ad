#pragma once

#include <filesystem>
#include <vector>

#include "base/units.h"

/// The tables that a DIA method names: CSV or TSV, as spreadsheets save them. Every fault is an InputError
/// that names its line.
namespace ionpilot {

/// Isolation windows in the file's order, each with its margins.
[[nodiscard]] std::vector<MzRange> read_window_list(const std::filesystem::path& path);

/// The m/z of each distinct precursor in a library table or a run's folder, less decoys and doubtful matches.
[[nodiscard]] std::vector<Mz> read_precursor_list(const std::filesystem::path& path);

}  // namespace ionpilot
