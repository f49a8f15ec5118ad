#include "run/alarm_text.h"

#include <cstring>

namespace ionpilot {

std::string_view name_of(AlarmKind kind) noexcept {
    switch (kind) {
        case AlarmKind::spray_loss:
            return "spray_loss";
        case AlarmKind::mass_drift:
            return "mass_drift";
        case AlarmKind::identification_collapse:
            return "identification_collapse";
        case AlarmKind::slow_disk:
            return "slow_disk";
        case AlarmKind::failing_disk:
            return "failing_disk";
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
        case AlarmKind::slow_disk:
            return ShortText(
                "slow disk at {:.1f} min: the journal is falling behind and may get a gap; acquisition goes "
                "on",
                minutes);
        case AlarmKind::failing_disk: {
            const char* cause =
                strerrordesc_np(alarm.value > 0 && alarm.value < 4096 ? static_cast<int>(alarm.value) : -1);
            return ShortText(
                "the journal cannot be written at {:.1f} min ({}); acquisition goes on, and the journal has "
                "a gap until there is room",
                minutes, cause != nullptr ? cause : "unknown error");
        }
    }
    return {};
}

}  // namespace ionpilot
