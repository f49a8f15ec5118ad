#include "confidence/live_fdr.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace ionpilot {

std::size_t LiveFdr::bin_of(float score) noexcept {
    assert(std::isfinite(score));
    constexpr double half_way_score = 8;
    const double squashed = score / (std::abs(score) + half_way_score);
    return std::min(static_cast<std::size_t>((squashed + 1) / 2 * bin_count), bin_count - 1);
}

void LiveFdr::add(const Winner& winner) noexcept {
    const std::size_t own_bin = bin_of(winner.score);
    ++(winner.decoy ? bins_[own_bin].decoys : bins_[own_bin].targets);
    ++(winner.decoy ? total_.decoys : total_.targets);
    lowest_bin_ = std::min(lowest_bin_, own_bin);
}

void LiveFdr::remove(const Winner& winner) noexcept {
    Tally& bin = bins_[bin_of(winner.score)];
    --(winner.decoy ? bin.decoys : bin.targets);
    --(winner.decoy ? total_.decoys : total_.targets);
}

double LiveFdr::q_value(float score, double expected_decoys) const noexcept {
    const std::size_t own_bin = bin_of(score);
    Tally accepted = total_;
    double lowest = formula_.rate(accepted.targets, accepted.decoys, expected_decoys);
    for (std::size_t bin = lowest_bin_; bin < own_bin; ++bin) {
        accepted.targets -= bins_[bin].targets;
        accepted.decoys -= bins_[bin].decoys;
        // Raising the threshold past targets alone cannot lower the rate.
        if (bins_[bin].decoys > 0)
            lowest = std::min(lowest, formula_.rate(accepted.targets, accepted.decoys, expected_decoys));
    }
    return lowest;
}

}  // namespace ionpilot
