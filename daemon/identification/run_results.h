#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "base/latency_histogram.h"
#include "base/scan.h"
#include "confidence/assessment.h"
#include "search/match.h"

namespace ionpilot {

/// A spectrum and its best match.
struct Psm {
    std::uint64_t ticket = 0;  ///< Rises in the order of submission.
    std::uint32_t file = 0;
    std::string spectrum_id;
    RunTime time_s = 0;
    RequestId request_id = 0;
    Precursor recorded;
    Match match;
    double live_q_value = 1;
    std::chrono::nanoseconds search_time{};
};

struct RunResults {
    std::vector<Psm> psms;  ///< In the order of submission.
    Assessment assessment;
    LatencyHistogram search_latency;  ///< Of every spectrum searched, matched or not.
};

}  // namespace ionpilot
