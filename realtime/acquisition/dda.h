#pragma once

#include <memory>

#include "acquisition/strategy.h"

namespace ionpilot {

/// Wishes for the `top_n` most intense envelopes of each survey scan that pass the filters and are not
/// excluded, in place of whatever is left from the scan before. Each is fragmented as the first activation
/// rule that covers it says, or else as the method does.
[[nodiscard]] std::unique_ptr<Strategy> make_dda(const AcquisitionSettings& settings,
                                                 const Capabilities& instrument);

}  // namespace ionpilot
