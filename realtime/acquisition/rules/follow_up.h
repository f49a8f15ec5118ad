#pragma once

#include <memory>

#include "acquisition/strategy.h"

namespace ionpilot {

/// Wishes for a second MS2 scan of a precursor whose first shows a neutral loss or a diagnostic ion.
[[nodiscard]] std::unique_ptr<Strategy> make_follow_up(const AcquisitionSettings& settings,
                                                       const Capabilities& instrument);

}  // namespace ionpilot
