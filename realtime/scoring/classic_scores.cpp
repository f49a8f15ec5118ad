#include "scoring/classic_scores.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "scoring/fast_math.h"

namespace ionpilot {
namespace {

constexpr auto log_factorials = [] {
    std::array<float, Bonds::capacity * channel_count + 1> logs{};
    for (std::size_t n = 2; n < logs.size(); ++n) logs[n] = logs[n - 1] + fast_log(static_cast<float>(n));
    return logs;
}();

/// For each of `centres`, the index of the first of `bins` at or above `centre + shift`. The searches take
/// their steps together and without branches, so that their loads overlap.
void find_all(std::span<const int> bins, std::span<const int> centres, int shift, std::uint8_t* firsts) {
    std::fill_n(firsts, centres.size(), 0);
    for (std::size_t left = bins.size() + 1; left > 1; left -= left / 2) {
        for (std::size_t i = 0; i < centres.size(); ++i) {
            firsts[i] += static_cast<std::uint8_t>(
                left / 2 * static_cast<std::size_t>(bins[firsts[i] + left / 2 - 1] < centres[i] + shift));
        }
    }
}

Correlations correlate_backbone(const Annotation& annotation) {
    constexpr float least_log_share = -5.5F;
    const Spectrum& spectrum = annotation.spectrum;
    const float per_bin = spectrum.low_resolution() ? 1 / 1.0005F : 1 / 0.02F;
    const float shift = spectrum.low_resolution() ? 0.6F : 0.5F;
    const auto bin_of = [&](float mz) { return static_cast<int>(mz * per_bin + shift); };

    std::array<int, Spectrum::max_peaks> bins;
    std::array<float, Spectrum::max_peaks> heights;
    std::ranges::transform(spectrum.mz(), bins.begin(), bin_of);
    std::ranges::transform(spectrum.intensity(), heights.begin(),
                           [](float intensity) { return std::sqrt(intensity); });

    const PredictedIons& predicted = annotation.predicted;
    IonColumn<int> ion_bins;
    std::size_t ions = 0;
    for (std::size_t i = 0; i < predicted.size; ++i) {
        ion_bins[ions] = bin_of(predicted.mz[i]);
        ions += static_cast<std::size_t>(predicted.log_share[i] > least_log_share) &
                annotation.model.backbone_channels >> channel_of(predicted.id[i]);
    }
    return correlate({bins.data(), spectrum.size()}, {heights.data(), spectrum.size()},
                     {ion_bins.data(), ions});
}

float predicted_norm(const PredictedIons& predicted) {
    return std::sqrt(std::transform_reduce(predicted.log_share.begin(),
                                           predicted.log_share.begin() + predicted.size, 0.0F, std::plus(),
                                           [](float log_share) { return fast_exp(2 * log_share); }));
}

float log_y_term(float relative_intensity) {
    constexpr float log10_of_e = 0.43429448F;
    return log10_of_e * fast_log(std::max(100 * relative_intensity, 1.0F));
}

}  // namespace

Correlations correlate(std::span<const int> bins, std::span<const float> heights,
                       std::span<const int> ion_bins) noexcept {
    constexpr int far = Correlations::xcorr_lags;
    constexpr int near = Correlations::best_lags;
    std::array<double, Spectrum::max_peaks + 1> below;
    below[0] = 0;
    std::inclusive_scan(heights.begin(), heights.end(), below.begin() + 1, std::plus(), 0.0);

    IonColumn<std::uint8_t> first;
    IonColumn<std::uint8_t> end;
    find_all(bins, ion_bins, -far, first.data());
    find_all(bins, ion_bins, far + 1, end.data());
    double all_lags = 0;
    for (std::size_t i = 0; i < ion_bins.size(); ++i) all_lags += below[end[i]] - below[first[i]];

    find_all(bins, ion_bins, -near, first.data());
    std::array<float, 2 * near + 1> at_lag{};
    for (std::size_t i = 0; i < ion_bins.size(); ++i) {
        for (std::size_t peak = first[i]; peak < bins.size() && bins[peak] <= ion_bins[i] + near; ++peak) {
            at_lag[bins[peak] - ion_bins[i] + near] += heights[peak];
        }
    }
    const double mean = below[bins.size()] / (bins.back() + 1);
    return {static_cast<float>(at_lag[near] - (all_lags - at_lag[near]) / (2 * far)),
            static_cast<float>(std::ranges::max(at_lag) - mean * static_cast<double>(ion_bins.size()))};
}

ClassicScores classic_scores(const Annotation& annotation) noexcept {
    const auto intensities = annotation.spectrum.intensity();
    const MatchedIons& matched = annotation.matched;
    ClassicScores scores;
    std::array<bool, Spectrum::max_peaks> counted{};
    std::array<std::size_t, 2> ions_by_end{};
    float backbone_intensity = 0;
    float product = 0;
    float observed_squares = 0;
    for (std::size_t i = 0; i < matched.size; ++i) {
        const IonChannel& channel = annotation.channel(matched.id[i]);
        const float intensity = intensities[matched.peak[i]];
        product += std::sqrt(intensity) * fast_exp(matched.log_share[i]);
        observed_squares += intensity;
        if (!std::exchange(counted[matched.peak[i]], true)) scores.matched_intensity += intensity;
        if (!channel.is_backbone()) continue;
        ++ions_by_end[channel.holds_n_terminus()];
        backbone_intensity += intensity;
        if (channel.series == IonSeries::y) scores.log_y += log_y_term(intensity);
    }
    scores.matched_intensity /= annotation.spectrum.total_intensity();
    scores.shared_peaks = static_cast<float>(ions_by_end[0] + ions_by_end[1]);
    scores.hyperscore = fast_log(1 + 100 * backbone_intensity) + log_factorials[ions_by_end[0]] +
                        log_factorials[ions_by_end[1]];
    if (product > 0)
        scores.cosine = product / (predicted_norm(annotation.predicted) * std::sqrt(observed_squares));
    const auto [xcorr, best_lag] = correlate_backbone(annotation);
    scores.xcorr = xcorr;
    scores.best_lag = best_lag;
    return scores;
}

}  // namespace ionpilot
