#pragma once

#include "base/static_vector.h"
#include "base/units.h"

namespace ionpilot {

/// An isotope envelope that the survey scans show inside an MS2 scan's isolation window.
struct PrecursorCall {
    Mz mono_mz = 0;
    Charge charge = 0;
    float share = 0;        ///< Of the intensity inside the window, 0 to 1.
    float fit = 0;          ///< Agreement with averagine, 0 to 1.
    bool targeted = false;  ///< The ion that the instrument selected is one of this envelope's peaks.
};

/// The targeted envelope first, if there is one, and then the others by falling share.
/// Empty when no survey scan shows anything in the window.
using PrecursorCalls = StaticVector<PrecursorCall, 6>;

}  // namespace ionpilot
