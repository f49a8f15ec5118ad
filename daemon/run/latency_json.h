#pragma once

#include <nlohmann/json.hpp>

#include "base/latency_histogram.h"

namespace ionpilot {

/// In microseconds.
[[nodiscard]] inline nlohmann::ordered_json latency_json(const LatencyQuantiles& latency) {
    return {{"count", latency.count}, {"p50", latency.p50_us},   {"p90", latency.p90_us},
            {"p99", latency.p99_us},  {"p999", latency.p999_us}, {"max", latency.max_us}};
}

[[nodiscard]] inline nlohmann::ordered_json latency_json(const LatencyHistogram& latency) {
    return latency_json(LatencyQuantiles::of(latency));
}

}  // namespace ionpilot
