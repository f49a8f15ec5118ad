#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "control/prepared_method.h"
#include "journal/journal_reader.h"

namespace ionpilot {

/// A run that this or an earlier daemon began, and that its adapter asks for again.
struct ResumableRun {
    std::filesystem::path folder;
    std::shared_ptr<const void> claim;               ///< See claim_journal.
    std::shared_ptr<const PreparedMethod> prepared;  ///< The run's own, but for how it uses the machine.
    std::unique_ptr<journal::JournalReader> journal;
};

/// Looks in `folder` and the folders in it for a journal of this run that was written to in the last day, and
/// that its adapter has not ended. One that cannot be continued gives a warning and nothing.
[[nodiscard]] std::optional<ResumableRun> find_resumable_run(const std::filesystem::path& folder,
                                                             const RunDescription& wanted,
                                                             const PreparedMethod& daemon);

}  // namespace ionpilot
