#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "confidence/fdr_settings.h"

namespace ionpilot {

/// How the false discoveries among targets are estimated from the decoys that score as well.
struct FdrFormula {
    FdrEstimator estimator = FdrEstimator::plain;
    int decoys_per_target = 1;

    /// At most 1, which is also the rate without any target. `plain` adds the expected decoys to D, up to
    /// the one that `plus_one` always adds.
    [[nodiscard]] double rate(std::uint64_t targets, std::uint64_t decoys,
                              double expected_decoys = 0) const noexcept;
};

/// The winner of one competition between targets and decoys.
struct Winner {
    float score = 0;
    bool decoy = false;
};

/// For each winner, the lowest FDR of any score threshold that accepts it. Equal scores share a q-value.
[[nodiscard]] std::vector<double> q_values(std::span<const Winner> winners, const FdrFormula& formula);

}  // namespace ionpilot
