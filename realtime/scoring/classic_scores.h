#pragma once

#include <span>

#include "scoring/likelihood.h"

namespace ionpilot {

/// The field's customary scores, over a prepared spectrum and a peptide's backbone ions.
struct ClassicScores {
    float shared_peaks = 0;       ///< Ions that have a peak.
    float matched_intensity = 0;  ///< Of the peaks that any ion matches, each once, as a share of all.
    float log_y = 0;
    float cosine = 0;  ///< Between predicted and observed square-root intensities, over every channel.
    float hyperscore = 0;
    float xcorr = 0;
    float best_lag = 0;
};

[[nodiscard]] ClassicScores classic_scores(const Annotation& annotation) noexcept;

struct Correlations {
    static constexpr int xcorr_lags = 75;
    static constexpr int best_lags = 2;

    float xcorr = 0;     ///< c(0) less the mean of c(lag) over the other lags.
    float best_lag = 0;  ///< The largest c(lag) over the nearest lags, with the observed mean taken off.
};

/// c(lag) is the dot product of a theoretical spectrum, which is 1 in each of `ion_bins`, with the observed
/// one shifted by `lag` bins. That has `heights` in ascending `bins`, from 1 to Spectrum::max_peaks of
/// them, and its mean is over bins 0 to its last.
[[nodiscard]] Correlations correlate(std::span<const int> bins, std::span<const float> heights,
                                     std::span<const int> ion_bins) noexcept;

}  // namespace ionpilot
