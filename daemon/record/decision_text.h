#pragma once

#include <string>

#include "acquisition/decision.h"

namespace ionpilot {

/// A small table of the fields in which two decisions differ. Either may be null, for none at all.
[[nodiscard]] std::string describe_difference(const Decision* recorded, const Decision* rerun);

}  // namespace ionpilot
