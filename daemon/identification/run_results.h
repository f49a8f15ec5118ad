#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "base/latency_histogram.h"
#include "base/scan.h"
#include "confidence/assessment.h"
#include "learning/rescoring.h"

namespace ionpilot {

/// A spectrum and its best match.
struct Psm : PlacedMatch {
    std::uint64_t ticket = 0;  ///< Rises in the order of submission.
    std::string spectrum_id;
    RequestId request_id = 0;
    Precursor recorded;
    float live_score = 0;
    LiveQValues live_q_values;
    std::chrono::nanoseconds search_time{};
};

struct RunResults {
    std::vector<Psm> psms;  ///< In the order of submission.
    Assessment assessment;
    LatencyHistogram search_latency;  ///< Of every spectrum searched, matched or not.
};

}  // namespace ionpilot
