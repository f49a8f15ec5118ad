#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "identification/identifier.h"
#include "index/peptide_index.h"
#include "journal/journal_reader.h"
#include "method/method.h"
#include "run/recorder_queue.h"
#include "run/reporter_log.h"
#include "run/request_log.h"
#include "run/run_session.h"
#include "run/run_summary.h"
#include "run/timing_log.h"

namespace ionpilot {

/// What a run is made with. All but the method outlives it.
struct RunContext {
    const Method& method;
    const PeptideIndex* index;  ///< Null when there is nothing to search.
    RecorderQueue& recorder;
    std::span<const journal::FileIdentity> databases;  ///< As they were when the index was loaded.
    bool offline = false;  ///< No instrument is waiting, so the search runs in lockstep.
};

/// One injection: its memory, its threads and its folder. Recorder thread only, which lends the session to
/// the loop until the run is closed.
class Run {
public:
    /// `folder` exists, and gets a method.toml unless it has one.
    Run(const RunContext& context, const RunDescription& description, std::filesystem::path folder);

    // Before the session is lent: the first, or else the second and, if the run is to go on, the third.

    void begin_journal();
    /// Lives through the journal again, and logs what it lacks. Returns how the run ended, as far as that
    /// tells.
    CloseRun take_up(journal::JournalReader& reader);
    void continue_journal(const journal::JournalReader& reader);

    [[nodiscard]] RunSession& session() noexcept { return session_; }
    [[nodiscard]] RequestLog& requests() noexcept { return requests_; }
    [[nodiscard]] const std::filesystem::path& folder() const noexcept { return folder_; }

    void add_reporters(const ReporterScan& scan);
    void add_timing(const ScanTiming& timing);
    void log_progress(const SurveySeen& latest) const;

    /// Writes the results, summary.json last. One that fails is noted in the summary and spares the others.
    [[nodiscard]] RunSummary finish(const CloseRun& close);

private:
    /// What the journal told of the run's earlier life.
    struct Past {
        RequestId last_request = 0;
        std::uint64_t rejected_scans = 0;
        std::uint64_t restarts = 0;
        std::uint64_t damaged_bytes = 0;
        JournalLosses losses;
    };

    void restore(const journal::Event& event, Past& past);
    template <typename Start>
    void open_journal(std::uint64_t kept_bytes, const Start& start);
    template <typename Write>
    void attempt(const Write& write);

    Method method_;
    std::span<const journal::FileIdentity> databases_;
    RunDescription description_;
    std::filesystem::path folder_;
    std::unique_ptr<Identifier> identifier_;
    std::optional<JournalWriter> journal_;
    RunSession session_;
    RequestLog requests_;
    std::optional<ReporterLog> reporters_;  ///< When the method names a tag.
    std::optional<TimingLog> timings_;      ///< When it asks for them.
    std::optional<Past> past_;
    std::vector<std::string> errors_;
};

}  // namespace ionpilot
