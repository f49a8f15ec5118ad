#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <limits>
#include <optional>

#include "base/precursor_call.h"
#include "base/scan.h"
#include "coelution/timeline.h"
#include "confidence/identification.h"
#include "crosslink/link_match.h"
#include "run/stages.h"
#include "search/match.h"
#include "search/run_model.h"
#include "search/search_settings.h"

namespace ionpilot {

/// Names a job in its JobPool.
using JobId = ScanHandle;
inline constexpr JobId no_job = std::numeric_limits<JobId>::max();

/// One MS2 scan on its way from the loop to a worker, back to the loop, and on to the collector.
/// Only its id crosses the queues, and whoever took the id last may use the job. Any worker may read the
/// header and peaks of its own job's neighbours, among which are survey scans that are never searched.
struct SearchJob {
    // From the loop.
    std::uint64_t ticket = 0;  ///< Rises in the order of submission.
    std::uint32_t file = 0;
    ScanHeader header;
    StaticVector<char, max_scan_id_bytes> spectrum_id;
    std::size_t peak_count = 0;
    PrecursorCalls calls;
    RunModel model;
    std::optional<Neighbourhood> neighbours;  ///< Of a DIA scan.

    // From a worker.
    StaticVector<Match, max_peptides_per_dia_scan> matches;  ///< By rank.
    std::optional<LinkMatch> link;                           ///< Never both.
    std::chrono::nanoseconds search_time{};
    Stamps stamps;  ///< Begun and ended by the loop.

    // From the loop again.
    std::array<LiveQValues, max_peptides_per_dia_scan> live_q_values;  ///< By rank.

    // For the loop alone, even while a worker has the job.
    JobId next_in_line = no_job;
    bool searched = false;
    RunTime queued_s = 0;
    std::uint32_t users = 1;  ///< See JobPool::share.
};

}  // namespace ionpilot
