#pragma once

#include <cstddef>
#include <cstdint>

#include "base/static_vector.h"
#include "base/units.h"

namespace ionpilot {

enum class AlarmKind : std::uint8_t {
    spray_loss,
    mass_drift,
    identification_collapse,
    slow_disk,
    failing_disk
};

struct Alarm {
    AlarmKind kind = AlarmKind::spray_loss;
    RunTime time_s = 0;
    /// By kind: a total ion current, a precursor error in ppm, the share of MS2 scans identified, or an
    /// errno.
    double value = 0;
    double usual = 0;  ///< The same measure before the trouble.

    bool operator==(const Alarm&) const = default;
};

inline constexpr std::size_t max_alarms_of_a_kind = 20;  ///< A run's later ones are not raised.
using Alarms = StaticVector<Alarm, 5 * max_alarms_of_a_kind>;

/// Zero turns an alarm off.
struct WatchdogSettings {
    double spray_floor = 0.05;  ///< As a share of the usual ion current.
    double mass_drift_ppm = 5;
    double identification_floor = 0.2;  ///< As a share of the usual rate.

    bool operator==(const WatchdogSettings&) const = default;
};

}  // namespace ionpilot
