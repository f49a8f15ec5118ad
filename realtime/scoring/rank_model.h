#pragma once

#include "scoring/fast_math.h"
#include "scoring/spectrum.h"

namespace ionpilot {

/// Where a true fragment stands among a spectrum's peaks, given its predicted share. The log of its rank
/// is logistic about `offset - slope * log(share)`. A rank past the last peak is a fragment not seen.
struct RankModel {
    float offset;
    float slope;
    float scale;

    [[nodiscard]] static RankModel of(const Spectrum& spectrum) noexcept {
        return {.offset = -2, .slope = 1.6F, .scale = spectrum.low_resolution() ? 0.8F : 0.7F};
    }

    [[nodiscard]] float standardised(float log_rank, float log_share) const noexcept {
        return (log_rank - offset + slope * log_share) * (1 / scale);
    }

    /// The log of the chance that the fragment is not among `exp(log_peaks)` peaks.
    [[nodiscard]] float log_missing(float log_peaks, float log_share) const noexcept {
        return -softplus(standardised(log_peaks, log_share));
    }

    /// What a peak adds to `log_missing`, to give the log-likelihood ratio of a true fragment against chance.
    /// `log_closeness` is the log density of a true fragment's error, for each thomson, at the peak's error.
    [[nodiscard]] float gain(const Spectrum::Peak& peak, float log_peaks, float log_share,
                             float log_closeness) const noexcept {
        const float z = standardised(peak.log_rank, log_share);
        const float log_rank_density = z - 2 * softplus(z) - peak.log_rank - fast_log(scale);
        return softplus(log_rank_density + log_closeness - peak.log_density -
                        log_missing(log_peaks, log_share));
    }
};

/// The log of how much likelier a peak's isotope spacing is for a true fragment of a charge than by chance.
[[nodiscard]] inline float log_charge_agreement(Charge of_peak, Charge of_ion) noexcept {
    if (of_peak == 0) return 0;
    if (of_peak != of_ion) return -3;
    return of_ion == 1 ? 0 : 1.5F;
}

}  // namespace ionpilot
