#include "run/alarm_text.h"

namespace ionpilot {

std::string_view name_of(AlarmKind kind) noexcept {
    switch (kind) {
        case AlarmKind::spray_loss:
            return "spray_loss";
        case AlarmKind::mass_drift:
            return "mass_drift";
        case AlarmKind::identification_collapse:
            return "identification_collapse";
    }
    return {};
}

ShortText alarm_text(const Alarm& alarm) {
    const double minutes = alarm.time_s / 60;
    switch (alarm.kind) {
        case AlarmKind::spray_loss:
            return ShortText(
                "spray lost at {:.1f} min: the ion current fell from {:.2g} to {:.2g}; "
                "check the emitter and the flow",
                minutes, alarm.usual, alarm.value);
        case AlarmKind::mass_drift:
            return ShortText(
                "mass drift at {:.1f} min: the precursor error moved from {:+.1f} to {:+.1f} ppm; "
                "check the calibration",
                minutes, alarm.usual, alarm.value);
        case AlarmKind::identification_collapse:
            return ShortText(
                "identifications collapsed at {:.1f} min: from {:.0f}% of MS2 scans to {:.0f}%, "
                "with precursors still eluting; check isolation, fragmentation and calibration",
                minutes, 100 * alarm.usual, 100 * alarm.value);
    }
    return {};
}

}  // namespace ionpilot
