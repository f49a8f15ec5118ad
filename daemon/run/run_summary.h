#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "identification/identifier.h"
#include "run/run_session.h"
#include "wire/run_description.h"

namespace ionpilot {

struct RunSummary {
    std::string method;
    double fdr_threshold = 0;
    RunDescription run;
    RunEnding ending = RunEnding::completed;
    LinkCounters link;
    SessionCounters session;
    std::optional<IdentificationSummary> identification;  ///< Empty when nothing was searched.
    JournalLosses journal_losses;
    std::uint64_t journal_damaged_bytes = 0;
    std::vector<std::string> errors;  ///< One for each result that could not be written.
};

[[nodiscard]] std::string summary_json(const RunSummary& summary);

/// Whether the summary in a folder says that its adapter ended the run.
[[nodiscard]] bool was_ended_by_adapter(const std::filesystem::path& folder);

/// A few lines for the terminal, with a warning for each kind of thing that went missing.
void log_summary(const RunSummary& summary);

}  // namespace ionpilot
