#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "journal/journal_reader.h"
#include "run/run.h"

namespace ionpilot {

/// A run that this or an earlier daemon began, and that its adapter asks for again.
struct ResumableRun {
    std::filesystem::path folder;
    Method method;  ///< The run's own, but for how it uses the machine.
    std::unique_ptr<journal::JournalReader> journal;
};

/// Looks in `folder` and the folders in it for a journal of this run that was written to in the last day, and
/// that its adapter has not ended. One that cannot be continued with the daemon's index gives a warning and
/// nothing.
[[nodiscard]] std::optional<ResumableRun> find_resumable_run(const std::filesystem::path& folder,
                                                             const RunDescription& wanted,
                                                             const RunContext& daemon);

}  // namespace ionpilot
