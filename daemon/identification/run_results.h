#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "base/latency_histogram.h"
#include "base/scan.h"
#include "confidence/assessment.h"
#include "crosslink/link_match.h"
#include "learning/rescoring.h"

namespace ionpilot {

/// A spectrum and one of its matches.
struct Psm : PlacedMatch {
    std::uint64_t ticket = 0;  ///< Rises in the order of submission.
    int rank = 1;
    std::string spectrum_id;
    RequestId request_id = 0;
    Precursor recorded;
    float live_score = 0;
    LiveQValues live_q_values;
    std::chrono::nanoseconds search_time{};
};

/// A spectrum that a linked species explains best.
struct LinkResult {
    std::uint64_t ticket = 0;
    std::uint32_t file = 0;
    std::string spectrum_id;
    RunTime time_s = 0;
    LinkMatch match;
    std::chrono::nanoseconds search_time{};
    double q_value = 1;
};

struct RunResults {
    std::vector<Psm> psms;          ///< In the order of submission.
    std::vector<LinkResult> links;  ///< Likewise.
    Assessment assessment;
    LatencyHistogram search_latency;  ///< Of every spectrum searched, matched or not.
};

}  // namespace ionpilot
