#pragma once

#include <chrono>
#include <cstdint>
#include <limits>
#include <optional>

#include "base/precursor_call.h"
#include "base/scan.h"
#include "confidence/identification.h"
#include "crosslink/link_match.h"
#include "search/match.h"
#include "search/run_model.h"

namespace ionpilot {

/// Names a job in its JobPool.
using JobId = std::uint32_t;
inline constexpr JobId no_job = std::numeric_limits<JobId>::max();

/// One MS2 scan on its way from the loop to a worker, back to the loop, and on to the collector.
/// Only its id crosses the queues, and whoever took the id last may use the job.
struct SearchJob {
    // From the loop.
    std::uint64_t ticket = 0;  ///< Rises in the order of submission.
    std::uint32_t file = 0;
    ScanHeader header;
    StaticVector<char, max_scan_id_bytes> spectrum_id;
    std::size_t peak_count = 0;
    PrecursorCalls calls;
    RunModel model;

    // From a worker.
    std::optional<Match> match;
    std::optional<LinkMatch> link;  ///< Never both.
    std::chrono::nanoseconds search_time{};

    // From the loop again.
    LiveQValues live_q_values;

    // For the loop alone, even while a worker has the job.
    JobId next_in_line = no_job;
    bool searched = false;
};

}  // namespace ionpilot
