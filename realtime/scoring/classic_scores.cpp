#include "scoring/classic_scores.h"

#include <algorithm>
#include <bitset>
#include <cmath>

namespace ionpilot {
namespace {

constexpr auto log_factorials = [] {
    std::array<float, Bonds::capacity * channel_count + 1> logs{};
    for (std::size_t n = 2; n < logs.size(); ++n) logs[n] = logs[n - 1] + fast_log(static_cast<float>(n));
    return logs;
}();

/// The index of the first peak in `bin` or above, without a branch to mispredict.
std::size_t first_from(std::span<const BinnedPeak> peaks, int bin) {
    std::size_t first = 0;
    for (std::size_t left = peaks.size(); left > 1; left -= left / 2) {
        first += peaks[first + left / 2 - 1].bin < bin ? left / 2 : 0;
    }
    return first + (peaks[first].bin < bin ? 1 : 0);
}

Correlations correlate_backbone(const Annotation& annotation) {
    constexpr float least_log_share = -5.5F;
    const Spectrum& spectrum = annotation.spectrum;
    const float per_bin = spectrum.low_resolution() ? 1 / 1.0005F : 1 / 0.02F;
    const float shift = spectrum.low_resolution() ? 0.6F : 0.5F;
    const auto bin_of = [&](float mz) { return static_cast<int>(mz * per_bin + shift); };

    std::array<BinnedPeak, Spectrum::max_peaks> observed;
    std::size_t peaks = 0;
    for (const Spectrum::Peak& peak : spectrum.peaks())
        observed[peaks++] = {bin_of(peak.mz), std::sqrt(peak.intensity)};

    std::array<int, Bonds::capacity * channel_count> bins;
    std::size_t ions = 0;
    for (std::size_t channel = 0; channel < channel_count; ++channel) {
        if (!annotation.model.channels[channel].is_backbone()) continue;
        for (std::size_t bond = 0; bond < annotation.prediction.bonds; ++bond) {
            bins[ions] = bin_of(annotation.prediction.mz[bond][channel]);
            ions += annotation.prediction.log_share[bond][channel] > least_log_share ? 1 : 0;
        }
    }
    return correlate({observed.data(), peaks}, {bins.data(), ions});
}

float predicted_norm(const Prediction& prediction) {
    float squares = 0;
    for (std::size_t bond = 0; bond < prediction.bonds; ++bond) {
        for (const float log_share : prediction.log_share[bond])
            squares += fast_exp(2 * std::max(log_share, -30.0F));
    }
    return std::sqrt(squares);
}

}  // namespace

float log_y_term(float relative_intensity) noexcept {
    constexpr float log10_of_e = 0.43429448F;
    return relative_intensity > 0.01F ? log10_of_e * fast_log(100 * relative_intensity) : 0;
}

Correlations correlate(std::span<const BinnedPeak> observed, std::span<const int> ion_bins) noexcept {
    constexpr int far = Correlations::xcorr_lags;
    constexpr int near = Correlations::best_lags;
    // The last place collects the lags beyond `near`.
    std::array<float, 2 * near + 2> at_lag{};
    float all_lags = 0;
    for (const int bin : ion_bins) {
        for (std::size_t i = first_from(observed, bin - far);
             i < observed.size() && observed[i].bin <= bin + far; ++i) {
            all_lags += observed[i].height;
            at_lag[std::min<unsigned>(observed[i].bin - bin + near, 2 * near + 1)] += observed[i].height;
        }
    }
    float total = 0;
    for (const BinnedPeak& peak : observed) total += peak.height;
    const float mean = total / static_cast<float>(observed.back().bin + 1);
    return {at_lag[near] - (all_lags - at_lag[near]) / (2 * far),
            *std::max_element(at_lag.begin(), at_lag.end() - 1) - mean * static_cast<float>(ion_bins.size())};
}

ClassicScores classic_scores(const Annotation& annotation) noexcept {
    const auto peaks = annotation.spectrum.peaks();
    ClassicScores scores;
    std::bitset<Spectrum::max_peaks> counted;
    std::array<std::size_t, 2> ions_by_end{};
    float backbone_intensity = 0;
    float product = 0;
    float observed_squares = 0;
    for (const IonMatch& match : annotation.matches) {
        const IonChannel& channel = annotation.model.channels[match.channel];
        const float intensity = peaks[match.peak].intensity;
        product +=
            std::sqrt(intensity) * fast_exp(annotation.prediction.log_share[match.bond][match.channel]);
        observed_squares += intensity;
        if (!counted[match.peak]) scores.matched_intensity += intensity;
        counted[match.peak] = true;
        if (!channel.is_backbone()) continue;
        ++ions_by_end[channel.holds_n_terminus()];
        backbone_intensity += intensity;
        if (channel.series == IonSeries::y) scores.log_y += log_y_term(intensity);
    }
    float total_intensity = 0;
    for (const Spectrum::Peak& peak : peaks) total_intensity += peak.intensity;
    scores.matched_intensity /= total_intensity;
    scores.shared_peaks = static_cast<float>(ions_by_end[0] + ions_by_end[1]);
    scores.hyperscore = fast_log(1 + 100 * backbone_intensity) + log_factorials[ions_by_end[0]] +
                        log_factorials[ions_by_end[1]];
    if (product > 0)
        scores.cosine = product / (predicted_norm(annotation.prediction) * std::sqrt(observed_squares));
    const auto [xcorr, best_lag] = correlate_backbone(annotation);
    scores.xcorr = xcorr;
    scores.best_lag = best_lag;
    return scores;
}

}  // namespace ionpilot
