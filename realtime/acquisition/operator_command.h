#pragma once

#include <cstddef>
#include <limits>
#include <variant>

#include "base/request.h"
#include "base/units.h"

namespace ionpilot {

inline constexpr std::size_t max_added_targets = 10'000;  ///< In one run.
inline constexpr std::size_t max_waiting_scans = 64;      ///< Of the operator's.

/// While a run is paused its scans are analysed as ever, and nothing is requested.
struct Pause {
    bool paused = true;
};

/// A precursor to fragment when a survey scan shows it, whatever the method. Its times are not corrected for
/// drift.
struct AddedTarget {
    Mz mz = 0;          ///< Of the monoisotope, within `listable_mz`.
    Charge charge = 0;  ///< 0 stands for any.
    RunTime start_s = -std::numeric_limits<RunTime>::infinity();
    RunTime end_s = std::numeric_limits<RunTime>::infinity();
    float priority = 0;  ///< The higher goes first.
    float energy = 0;    ///< Above 0, takes the place of the method's.
};

/// One MS1 or MS2 scan, ahead of all others.
struct OrderedScan {
    Request request;
};

using OperatorCommand = std::variant<Pause, AddedTarget, OrderedScan>;

}  // namespace ionpilot
