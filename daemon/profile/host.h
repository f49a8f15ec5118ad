#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/latency_histogram.h"
#include "run/runtime_settings.h"

namespace ionpilot {

/// What this machine offers a real-time process.
struct HostFacts {
    LatencyQuantiles timer_lateness;
    std::vector<std::string> governors;  ///< Each kind once. Empty where the kernel sets no frequencies.
    bool may_run_in_real_time = false;
    std::optional<std::uint64_t> lockable_bytes;  ///< Empty without a limit.
    unsigned cpus = 0;
};

struct HostCheck {
    std::string name;
    std::string finding;
    std::string advice;  ///< Empty if there is nothing to change.
};

/// Takes half a second, to watch the timer.
[[nodiscard]] HostFacts examine_host();

[[nodiscard]] std::vector<HostCheck> check_host(const HostFacts& host, const RuntimeSettings& runtime);

}  // namespace ionpilot
