#pragma once

#include "base/units.h"

namespace ionpilot::simulator {

/// How one injection goes. The seed decides the direction and course of whatever varies.
struct Conditions {
    Seconds gradient_s = 3600;
    /// The most by which retention differs from the column's usual, somewhere in the run. It is kept within a
    /// tenth of the gradient.
    Seconds retention_drift_s = 15;
    double spray_flicker = 0.08;    ///< The relative deviation of the spray from moment to moment, 0 to 1.
    double drop_outs_per_hour = 2;  ///< Of the spray, for a second or three each. Up to 600.
    double mass_offset_ppm = 2;     ///< The standard deviation, between runs, of the calibration. Up to 50.
    double mass_drift_ppm = 2;      ///< How far it moves in the course of a run. Up to 50.

    bool operator==(const Conditions&) const = default;
};

}  // namespace ionpilot::simulator
