#pragma once

#include <cstdint>

namespace ionpilot {

/// For T targets and D decoys at or above a score, with m decoys searched for each target.
enum class FdrEstimator : std::uint8_t {
    plain,    ///< D / (m T)
    plus_one  ///< (D + 1) / (m T)
};

struct FdrSettings {
    double threshold = 0.01;  ///< The highest q-value accepted, for matches, peptides and proteins alike.
    FdrEstimator estimator = FdrEstimator::plain;

    bool operator==(const FdrSettings&) const = default;
};

}  // namespace ionpilot
