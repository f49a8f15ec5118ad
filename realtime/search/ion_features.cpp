#include "search/ion_features.h"

#include <array>
#include <bit>
#include <cmath>

#include "scoring/classic_scores.h"

namespace ionpilot {
namespace {

/// Weighted by gain, over the well-supported ions.
template <typename Measure>
float mean_over_ions(const Annotation& annotation, float without_ions, const Measure& measure) {
    float weight = 0;
    float sum = 0;
    const MatchedIons& ions = annotation.matched;
    for (std::size_t i = 0; i < ions.size; ++i) {
        const float gain = ions.gain[i] >= well_supported ? ions.gain[i] : 0;
        weight += gain;
        sum += gain * measure(ions.error[i], annotation.spectrum.mz()[ions.peak[i]]);
    }
    return weight > 0 ? sum / weight : without_ions;
}

}  // namespace

void add_ion_features(const Annotation& annotation, Features& features) noexcept {
    const ClassicScores scores = classic_scores(annotation);
    features[Feature::shared_peaks] = scores.shared_peaks;
    features[Feature::matched_intensity] = scores.matched_intensity;
    features[Feature::log_y] = scores.log_y;
    features[Feature::cosine] = scores.cosine;
    features[Feature::hyperscore] = scores.hyperscore;
    features[Feature::xcorr] = scores.xcorr;
    features[Feature::best_lag] = scores.best_lag;

    std::uint64_t broken = 0;
    const MatchedIons& ions = annotation.matched;
    for (std::size_t i = 0; i < ions.size; ++i) {
        const std::uint64_t supported = ions.gain[i] >= well_supported ? 1 : 0;
        broken |= (supported & annotation.model.backbone_channels >> channel_of(ions.id[i]))
                  << bond_of(ions.id[i]);
    }
    features[Feature::bond_coverage] =
        static_cast<float>(std::popcount(broken)) / static_cast<float>(annotation.bonds.count);
    features[Feature::longest_run] = 0;
    for (; broken != 0; broken &= broken << 1) features[Feature::longest_run] += 1;
    features[Feature::fragment_error] = mean_over_ions(annotation, 0.5F, [&](float error, float mz) {
        return std::abs(error) / annotation.spectrum.tolerance_at(mz);
    });
}

float mean_fragment_error_ppm(const Annotation& annotation) noexcept {
    return mean_over_ions(annotation, 0, [](float error, float mz) { return 1e6F * error / mz; });
}

Feature ranking_feature(RankingScore score) noexcept {
    using enum Feature;
    constexpr std::array features{likelihood, likelihood, shared_peaks, matched_intensity, log_y,
                                  cosine,     hyperscore, xcorr,        best_lag};
    return features[static_cast<std::size_t>(score)];
}

}  // namespace ionpilot
