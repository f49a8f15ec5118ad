#pragma once

#include <optional>
#include <string>
#include <vector>

#include "identification/identifier.h"
#include "run/run_description.h"
#include "run/run_session.h"

namespace ionpilot {

struct RunSummary {
    std::string method;
    double fdr_threshold = 0;
    RunDescription run;
    RunEnding ending = RunEnding::completed;
    LinkCounters link;
    SessionCounters session;
    std::optional<IdentificationSummary> identification;  ///< Empty when nothing was searched.
    std::vector<std::string> errors;                      ///< One for each result that could not be written.
};

[[nodiscard]] std::string summary_json(const RunSummary& summary);

/// A few lines for the terminal, with a warning for each kind of thing that went missing.
void log_summary(const RunSummary& summary);

}  // namespace ionpilot
