#pragma once

#include <vector>

#include "method/keys.h"
#include "simulation/simulation.h"

namespace ionpilot {

/// No table has the name of one of a method's. `simulation` must outlive the result.
[[nodiscard]] std::vector<MethodTable> tables_of(Simulation& simulation);

}  // namespace ionpilot
