#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/units.h"

namespace ionpilot {

inline constexpr int max_dia_windows = 2000;

enum class WindowPlacement : std::uint8_t {
    fixed,     ///< Equal widths.
    variable,  ///< Equal shares of the precursors that are expected over the whole run.
    dynamic,   ///< Equal shares of those that are eluting, anew for each cycle.
};

struct DiaSettings {
    MzRange range{400, 1000};
    Mz window_width = 20;                   ///< Sets the number of windows, however they are placed.
    Mz overlap = 0;                         ///< Shared by neighbours: each edge moves out by half of it.
    std::optional<int> windows_per_survey;  ///< Empty means one survey scan a cycle.
    WindowPlacement placement = WindowPlacement::fixed;
    std::optional<Mz> min_width;  ///< Of a window that is placed by load; not above `window_width`.
    std::optional<Mz> max_width;  ///< Likewise; not below it.
    bool staggered = false;
    bool optimise_edges = false;  ///< Needs windows of at least `narrowest_optimised_window`.

    std::vector<Mz> precursors;   ///< Those expected. Without any, a tryptic digest is.
    std::vector<MzRange> listed;  ///< If there are any, they are the windows, as they stand.

    bool operator==(const DiaSettings&) const = default;
};

}  // namespace ionpilot
