#pragma once

#include <memory>

#include "acquisition/strategy.h"

namespace ionpilot {

/// After each survey scan, wishes for the entries of the inclusion list that are due, at times and m/z that
/// follow the run's drift. They go before the wishes of DDA and DIA.
[[nodiscard]] std::unique_ptr<Strategy> make_targeted(const AcquisitionSettings& settings,
                                                      const Capabilities& instrument);

}  // namespace ionpilot
