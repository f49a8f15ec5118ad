#pragma once

#include <memory>
#include <vector>

#include "acquisition/strategy.h"

namespace ionpilot {

/// The windows of the first cycle.
[[nodiscard]] std::vector<MzRange> dia_windows(const DiaSettings& settings);

/// The nominal time from one pass over the range to the next, survey scans included.
[[nodiscard]] Seconds dia_cycle_time(const AcquisitionSettings& settings) noexcept;

/// Wishes for one cycle of windows after another, with survey scans between them.
[[nodiscard]] std::unique_ptr<Strategy> make_dia(const AcquisitionSettings& settings,
                                                 const Capabilities& instrument);

}  // namespace ionpilot
