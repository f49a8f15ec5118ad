#pragma once

#include "base/scan.h"

namespace ionpilot {

/// The fragment tolerance that suits a centroided scan: by its analyser if that is stated, else by its peaks.
[[nodiscard]] Tolerance automatic_fragment_tolerance(const Scan& scan) noexcept;

/// Whether a tolerance is too wide to tell isotopes and charges apart.
[[nodiscard]] constexpr bool is_low_resolution(Tolerance tolerance) noexcept {
    return tolerance.at(1000) > 0.1;
}

}  // namespace ionpilot
