#pragma once

#include <memory>

#include "acquisition/strategy.h"

namespace ionpilot {

/// Spends each cycle where it expects the most new identifications for the time.
[[nodiscard]] std::unique_ptr<Strategy> make_adaptive(const AcquisitionSettings& settings,
                                                      const Capabilities& instrument);

}  // namespace ionpilot
