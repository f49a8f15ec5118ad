#pragma once

#include "scoring/fast_math.h"
#include "scoring/spectrum.h"

namespace ionpilot {

/// Where a true fragment stands among a spectrum's peaks, given its predicted share. The log of its rank is
/// logistic about a centre that falls with the log of the share. A rank past the last peak is a fragment
/// not seen. The constants come from the development spectra, whose yield is flat around them.
class RankModel {
public:
    explicit RankModel(const Spectrum& spectrum) noexcept
        : inverse_scale_(spectrum.low_resolution() ? 1 / 0.8F : 1 / 0.7F),
          log_inverse_scale_(fast_log(inverse_scale_)),
          log_peaks_(fast_log(static_cast<float>(spectrum.size()))) {}

    /// The log of the chance that the fragment is not among the peaks.
    [[nodiscard]] float log_missing(float log_share) const noexcept {
        return -softplus(standardised(log_peaks_, log_share));
    }

    /// What a peak adds to `log_missing`, to give the log-likelihood ratio of a true fragment against chance.
    /// `log_closeness` is the log of how much likelier the peak's m/z is for a true fragment than by chance.
    [[nodiscard]] float gain(float log_rank, float log_share, float log_closeness) const noexcept {
        const float z = standardised(log_rank, log_share);
        const float log_rank_density = z - 2 * softplus(z) - log_rank + log_inverse_scale_;
        return softplus(log_rank_density + log_closeness - log_missing(log_share));
    }

private:
    [[nodiscard]] float standardised(float log_rank, float log_share) const noexcept {
        const float centre = -2 - 1.6F * log_share;
        return (log_rank - centre) * inverse_scale_;
    }

    float inverse_scale_;
    float log_inverse_scale_;
    float log_peaks_;
};

}  // namespace ionpilot
