#pragma once

#include <cstdint>

#include "base/units.h"

namespace ionpilot::simulator {

/// What goes wrong between the instrument and the daemon. The chances are for each message, from 0 to 1.
struct FaultSettings {
    double lost = 0;      ///< Scans and requests alike.
    double late = 0;      ///< Likewise. A late scan holds up those behind it, as on a TCP connection.
    double repeated = 0;  ///< Likewise.
    double corrupt = 0;   ///< Scans, which arrive cut short.
    double refused = 0;   ///< Requests.
    Seconds longest_delay_s = 0.5;
    /// While the link is down, scans wait at the adapter. It then connects anew and sends them.
    double link_drops_per_hour = 0;
    Seconds link_down_s = 3;

    bool operator==(const FaultSettings&) const = default;
};

/// How often each fault was made.
struct FaultCounts {
    std::uint64_t lost_scans = 0;
    std::uint64_t late_scans = 0;
    std::uint64_t repeated_scans = 0;
    std::uint64_t corrupt_scans = 0;
    std::uint64_t lost_requests = 0;
    std::uint64_t late_requests = 0;
    std::uint64_t repeated_requests = 0;
    std::uint64_t refused_requests = 0;
    std::uint64_t link_drops = 0;
};

}  // namespace ionpilot::simulator
