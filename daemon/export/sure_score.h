#pragma once

#include <vector>

#include "confidence/q_values.h"

namespace ionpilot {

/// The lowest score at which a target's own chance of being wrong is under `max_error`, or infinity if there
/// is none. That chance is the ratio of decoys to targets around the score, fitted so that it falls as scores
/// rise.
[[nodiscard]] float least_sure_score(std::vector<Winner> winners, int decoys_per_target, double max_error);

}  // namespace ionpilot
