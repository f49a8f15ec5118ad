#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "base/units.h"

namespace ionpilot {

inline constexpr std::size_t max_listed_precursors = 200'000;
inline constexpr MzRange listable_mz{50, 20'000};

/// An ion, and when it is expected.
struct TimedPrecursor {
    Mz mz = 0;          ///< Of the monoisotope, within `listable_mz`.
    Charge charge = 0;  ///< 0 stands for any.
    RunTime start_s = -std::numeric_limits<RunTime>::infinity();
    RunTime end_s = std::numeric_limits<RunTime>::infinity();
    float priority = 0;  ///< The higher goes first.
    float energy = 0;    ///< Above 0, takes the place of the method's.

    /// Where the apex is expected. Not finite if the window has an open end.
    [[nodiscard]] RunTime middle_s() const noexcept { return (start_s + end_s) / 2; }

    bool operator==(const TimedPrecursor&) const = default;
};

/// An entry of an inclusion or exclusion list.
struct ListedPrecursor : TimedPrecursor {
    std::string sequence;  ///< Without modifications. Empty for an entry by m/z alone.

    bool operator==(const ListedPrecursor&) const = default;
};

struct PrecursorList {
    std::string file;       ///< Empty for no list.
    Seconds window_s = 60;  ///< Centred on the time of a row that gives only one.
    std::vector<ListedPrecursor> entries;

    bool operator==(const PrecursorList&) const = default;
};

enum class TargetMode : std::uint8_t {
    triggered,  ///< When a survey scan shows it.
    prm         ///< Throughout its window, seen or not.
};

struct TargetedSettings {
    PrecursorList list;
    TargetMode mode = TargetMode::triggered;
    double tolerance_ppm = 10;
    Seconds max_drift_s = 180;  ///< Zero turns the correction off, as for the next.
    double max_mass_drift_ppm = 15;
    Seconds repeat_interval_s = 20;
    Seconds prm_interval_s = 1;
    Mz isolation_width = 1.4;
    int per_cycle = 50;
    int unseen_per_cycle = 12;  ///< Among those. Zero leaves triggered scans alone.
    Seconds unseen_window_s = 14;

    bool operator==(const TargetedSettings&) const = default;
};

}  // namespace ionpilot
