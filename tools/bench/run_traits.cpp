#include "bench/run_traits.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "confidence/q_values.h"

namespace ionpilot::bench {
namespace {

double quantile_of(std::vector<double> values, double share) {
    if (values.empty()) return std::nan("");
    std::ranges::sort(values);
    return values[static_cast<std::size_t>(share * static_cast<double>(values.size()))];
}

double peaks_with_intensity(const Scan& scan) {
    return static_cast<double>(
        std::ranges::count_if(scan.peaks.intensity, [](float intensity) { return intensity > 0; }));
}

/// When a trace, followed from its apex towards `end`, falls to half its height.
template <typename Iterator>
std::optional<RunTime> half_height_time(Iterator apex, Iterator end) {
    const float half = apex->second / 2;
    const Iterator below = std::find_if(apex, end, [&](const auto& point) { return point.second < half; });
    if (below == end) return std::nullopt;
    const auto& above = *std::prev(below);
    return std::lerp(above.first, below->first, (above.second - half) / (above.second - below->second));
}

}  // namespace

void TraitMeter::add(const Scan& scan) {
    if (scan.header.level == 1) return add_survey(scan);
    fragment_peaks_.push_back(peaks_with_intensity(scan));
    const PrecursorCalls calls = analyser_.call_precursors(scan.header);
    if (!calls.empty() && calls.front().targeted) purities_.push_back(100 * calls.front().share);
    if (const auto match = searcher_.search(scan, calls)) matches_.push_back(*match);
}

void TraitMeter::add_survey(const Scan& scan) {
    const std::span<const Envelope> envelopes = analyser_.analyse(scan);
    survey_peaks_.push_back(peaks_with_intensity(scan));
    envelopes_.push_back(static_cast<double>(envelopes.size()));
    for (const Envelope& envelope : envelopes) {
        ++by_charge_[envelope.charge];
        if (envelope.charge < 2) continue;
        auto trace = std::ranges::find_if(traces_, [&](const Trace& open) {
            return open.charge == envelope.charge && std::abs(error_ppm(open.mono_mz, envelope.mono_mz)) < 10;
        });
        if (trace == traces_.end()) trace = traces_.insert(trace, {envelope.mono_mz, envelope.charge});
        trace->last_survey = envelopes_.size();
        trace->points.emplace_back(scan.header.time_s, envelope.intensity);
    }
    const auto ended = std::ranges::partition(
        traces_, [&](const Trace& trace) { return trace.last_survey == envelopes_.size(); });
    for (const Trace& trace : ended) close(trace);
    traces_.erase(ended.begin(), ended.end());
}

/// Only a peak that was followed down to half its height on both sides counts.
void TraitMeter::close(const Trace& trace) {
    const auto apex = std::ranges::max_element(trace.points, {}, &std::pair<RunTime, float>::second);
    const auto rise_s = half_height_time(std::make_reverse_iterator(apex + 1), trace.points.rend());
    const auto fall_s = half_height_time(apex, trace.points.end());
    if (rise_s && fall_s) widths_s_.push_back(*fall_s - *rise_s);
}

Traits TraitMeter::traits() const {
    std::vector<Winner> winners(matches_.size());
    std::ranges::transform(matches_, winners.begin(), [](const Match& match) {
        return Winner{match.score, match.decoy()};
    });
    const std::vector<double> q = q_values(winners, {});
    std::vector<double> accepted;
    std::vector<double> explained;
    std::vector<double> decoys;
    for (std::size_t i = 0; i < matches_.size(); ++i) {
        if (matches_[i].decoy()) decoys.push_back(matches_[i].score);
        if (matches_[i].decoy() || q[i] > 0.01) continue;
        accepted.push_back(matches_[i].score);
        explained.push_back(100 * matches_[i].features[Feature::matched_intensity]);
    }
    const double multiply_charged = std::accumulate(by_charge_.begin() + 2, by_charge_.end(), 0.0);
    return {quantile_of(survey_peaks_, 0.5),
            quantile_of(envelopes_, 0.5),
            100 * by_charge_[2] / multiply_charged,
            100 * by_charge_[3] / multiply_charged,
            quantile_of(widths_s_, 0.5),
            quantile_of(purities_, 0.5),
            quantile_of(fragment_peaks_, 0.5),
            quantile_of(explained, 0.5),
            100.0 * static_cast<double>(accepted.size()) / static_cast<double>(fragment_peaks_.size()),
            quantile_of(accepted, 0.25),
            quantile_of(accepted, 0.5),
            quantile_of(accepted, 0.75),
            quantile_of(decoys, 0.5)};
}

}  // namespace ionpilot::bench
