#pragma once

#include <array>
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
#include "search/search_settings.h"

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
    StaticVector<Match, max_peptides_per_spectrum - 1> further;
    std::chrono::nanoseconds search_time{};

    // From the loop again.
    std::array<LiveQValues, max_peptides_per_spectrum> live_q_values;  ///< By rank.

    // For the loop alone, even while a worker has the job.
    JobId next_in_line = no_job;
    bool searched = false;

    [[nodiscard]] int match_count() const noexcept {
        return match ? 1 + static_cast<int>(further.size()) : 0;
    }
    /// From 1. Empty beyond the last.
    [[nodiscard]] std::optional<Match> match_of_rank(int rank) const noexcept {
        if (rank > match_count()) return std::nullopt;
        return rank == 1 ? match : further[static_cast<std::size_t>(rank - 2)];
    }
};

}  // namespace ionpilot
