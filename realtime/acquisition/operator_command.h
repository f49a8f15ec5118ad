#pragma once

#include <cstddef>
#include <variant>

#include "acquisition/targeted/targeted_settings.h"
#include "base/request.h"

namespace ionpilot {

inline constexpr std::size_t max_added_targets = 10'000;  ///< In one run.
inline constexpr std::size_t max_waiting_scans = 64;      ///< Of the operator's.

/// While a run is paused its scans are analysed as ever, and nothing is requested.
struct Pause {
    bool paused = true;
};

/// A precursor to fragment when a survey scan shows it, whatever the method. Its times are not corrected for
/// drift.
using AddedTarget = TimedPrecursor;

/// One MS1 or MS2 scan, ahead of all others.
struct OrderedScan {
    Request request;
};

using OperatorCommand = std::variant<Pause, AddedTarget, OrderedScan>;

}  // namespace ionpilot
