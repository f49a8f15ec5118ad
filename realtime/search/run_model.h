#pragma once

#include "scoring/calibration.h"

namespace ionpilot {

/// What a search assumes about the run.
struct RunModel {
    MassCalibration precursor;
    MassCalibration high_resolution_fragments;
    MassCalibration low_resolution_fragments;
};

}  // namespace ionpilot
