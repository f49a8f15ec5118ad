#pragma once

#include <cstdint>
#include <string>

#include "monitor/run_picture.h"

namespace ionpilot {

struct DaemonCounts {
    std::uint64_t runs_begun = 0;
    std::uint64_t events_missed = 0;  ///< By the monitor, which is all that lacks them.
};

/// In Prometheus's text format 0.0.4. `run` is the current or the latest one, or null.
[[nodiscard]] std::string metrics_text(const DaemonCounts& daemon, const RunPicture* run);

}  // namespace ionpilot
