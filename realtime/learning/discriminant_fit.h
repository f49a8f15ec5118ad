#pragma once

#include <span>

#include "search/match_features.h"
#include "search/run_model.h"

namespace ionpilot {

struct LabelledFeatures {
    Features features;
    bool decoy = false;
};

/// The likeliest discriminant, if a match that scores s is a target with probability
/// (1 + e^s) / (1 + m + e^s) for m decoys a target. That makes s the log of a target's odds of being right,
/// whatever it was fitted to. It leaves Discriminant::initial() only as far as the matches warrant.
/// Allocates nothing, and takes time in proportion to the matches.
[[nodiscard]] Discriminant fit_discriminant(std::span<const LabelledFeatures> matches,
                                            int decoys_per_target) noexcept;

}  // namespace ionpilot
