#pragma once

#include <filesystem>
#include <span>

#include "index/peptide_index.h"
#include "method/method.h"
#include "run/run_summary.h"

namespace ionpilot {

/// Searches recordings with the engine of a live run, under one FDR, and writes a run's folder. Each file is
/// read in time order, and its survey scans correct the precursors of its own MS2 scans alone. An earlier run
/// in `folder` is removed only once every file has been read. Throws InputError.
[[nodiscard]] RunSummary search_offline(std::span<const std::filesystem::path> files,
                                        const PeptideIndex& index, const Method& method,
                                        const std::filesystem::path& folder);

}  // namespace ionpilot
