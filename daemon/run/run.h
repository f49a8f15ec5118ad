#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "identification/identifier.h"
#include "index/peptide_index.h"
#include "method/method.h"
#include "run/recorder_queue.h"
#include "run/reporter_log.h"
#include "run/request_log.h"
#include "run/run_session.h"
#include "run/run_summary.h"

namespace ionpilot {

/// What every run of one daemon shares. All of it outlives the runs.
struct RunContext {
    const Method& method;
    const PeptideIndex* index;  ///< Null when there is nothing to search.
    RecorderQueue& recorder;
};

/// One injection: its memory, its threads and its folder. Recorder thread only, which lends the session to
/// the loop until the run is closed.
class Run {
public:
    /// Writes method.toml in `folder`, which exists.
    Run(const RunContext& context, const RunDescription& description, std::filesystem::path folder);

    [[nodiscard]] RunSession& session() noexcept { return session_; }
    [[nodiscard]] RequestLog& requests() noexcept { return requests_; }
    [[nodiscard]] const std::filesystem::path& folder() const noexcept { return folder_; }

    void add_reporters(const ReporterScan& scan);
    void log_progress(const SurveySeen& latest) const;

    /// Writes the results, summary.json last. One that fails is noted in the summary and spares the others.
    [[nodiscard]] RunSummary finish(const CloseRun& close);

private:
    const Method& method_;
    RunDescription description_;
    std::filesystem::path folder_;
    std::unique_ptr<Identifier> identifier_;
    RunSession session_;
    RequestLog requests_;
    std::optional<ReporterLog> reporters_;  ///< When the method names a tag.
};

}  // namespace ionpilot
