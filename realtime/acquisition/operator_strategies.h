#pragma once

#include <memory>
#include <vector>

#include "acquisition/strategy.h"

namespace ionpilot {

/// Those that carry out an operator's commands. Every run has them beside its method's.
[[nodiscard]] std::vector<std::unique_ptr<Strategy>> make_operator_strategies(
    const AcquisitionSettings& settings, const Capabilities& instrument);

}  // namespace ionpilot
