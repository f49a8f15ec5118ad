#include "simulation/metrics.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace ionpilot {
namespace {

using MetricValue = std::optional<double>;

template <typename Number>
MetricValue percent_of(Number part, Number whole) {
    return whole > 0 ? MetricValue(100 * static_cast<double>(part) / static_cast<double>(whole))
                     : std::nullopt;
}

MetricValue mean_per(std::uint64_t total, std::uint64_t count) {
    return count > 0 ? MetricValue(static_cast<double>(total) / static_cast<double>(count)) : std::nullopt;
}

MetricValue idle_percent(const ScoredRun& run) {
    const simulator::TimeSheet& sheet = run.time_sheet;
    return percent_of(sheet.filler_s,
                      std::accumulate(sheet.requested_s.begin(), sheet.requested_s.end(), sheet.filler_s));
}

/// Of the peptides that either found, those that both did.
MetricValue overlap_percent(const ScoredRun& run) {
    if (run.previous_replicate == nullptr) return std::nullopt;
    const auto& ours = run.score.true_peptides;
    const auto& theirs = run.previous_replicate->true_peptides;
    const auto both = static_cast<std::size_t>(
        std::ranges::count_if(ours, [&](const std::string& peptide) { return theirs.contains(peptide); }));
    return percent_of(both, ours.size() + theirs.size() - both);
}

template <auto Field>
MetricValue of_quantitation(const ScoredRun& run) {
    return run.score.quantitation ? MetricValue(*run.score.quantitation.*Field) : std::nullopt;
}

// clang-format off
constexpr auto metric_table = std::to_array<Metric>({
    {"true_peptides", 0, [](const ScoredRun& run) -> MetricValue { return run.score.peptides.right; }},
    {"true_proteins", 0, [](const ScoredRun& run) -> MetricValue { return run.score.proteins.right; }},
    {"true_psms", 0, [](const ScoredRun& run) -> MetricValue { return run.score.psms.right; }},
    {"false_psms_pct", 2, [](const ScoredRun& run) -> MetricValue { return 100 * run.score.psms.false_proportion(); }},
    {"false_live_psms_pct", 2, [](const ScoredRun& run) -> MetricValue { return 100 * run.score.live_psms.false_proportion(); }},
    {"false_peptides_pct", 2, [](const ScoredRun& run) -> MetricValue { return 100 * run.score.peptides.false_proportion(); }},
    {"false_proteins_pct", 2, [](const ScoredRun& run) -> MetricValue { return 100 * run.score.proteins.false_proportion(); }},
    {"true_crosslinks", 0, [](const ScoredRun& run) { return run.score.crosslinks ? MetricValue(run.score.crosslinks->right) : std::nullopt; }},
    {"false_crosslinks_pct", 2, [](const ScoredRun& run) { return run.score.crosslinks ? MetricValue(100 * run.score.crosslinks->false_proportion()) : std::nullopt; }},
    {"ms2_scans", 0, [](const ScoredRun& run) -> MetricValue { return run.time_sheet.requested_scans[1]; }},
    {"ms3_scans", 0, [](const ScoredRun& run) { return run.score.quantitation ? MetricValue(run.time_sheet.requested_scans[2]) : std::nullopt; }},
    {"quantified_proteins", 0, of_quantitation<&QuantitationScore::proteins>},
    {"ratio_error_log2", 3, of_quantitation<&QuantitationScore::error>},
    {"regulated_ratio_error_log2", 3, of_quantitation<&QuantitationScore::regulated_error>},
    {"redundant_ms2_pct", 1, [](const ScoredRun& run) { return percent_of(run.score.redundant_scans, run.time_sheet.requested_scans[1]); }},
    {"chimeric_ms2_pct", 1, [](const ScoredRun& run) { return percent_of(run.score.chimeric_scans, run.time_sheet.requested_scans[1]); }},
    {"targets_fragmented_pct", 1, [](const ScoredRun& run) { return percent_of(run.targets.fragmented, run.targets.listed); }},
    {"eluting_targets", 0, [](const ScoredRun& run) { return run.targets.listed > 0 ? MetricValue(run.targets.eluting) : std::nullopt; }},
    {"eluting_targets_fragmented_pct", 1, [](const ScoredRun& run) { return percent_of(run.targets.eluting_and_fragmented, run.targets.eluting); }},
    {"precursors_per_ms2", 2, [](const ScoredRun& run) { return mean_per(run.score.isolated_precursors, run.time_sheet.requested_scans[1]); }},
    {"coisolated_precursors", 2, [](const ScoredRun& run) { return run.mean_companions; }},
    {"idle_pct", 1, idle_percent},
    {"replicate_overlap_pct", 1, overlap_percent},
});
// clang-format on

}  // namespace

std::span<const Metric> all_metrics() {
    return metric_table;
}

MetricValues measure(const ScoredRun& evidence) {
    MetricValues values;
    for (const Metric& metric : all_metrics()) values.push_back(metric.of(evidence));
    return values;
}

std::optional<Spread> spread_of(std::span<const double> values) {
    if (values.empty()) return std::nullopt;
    const auto count = static_cast<double>(values.size());
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    if (values.size() == 1) return Spread{mean};
    double squares = 0;
    for (const double value : values) squares += (value - mean) * (value - mean);
    return Spread{mean, std::sqrt(squares / (count - 1))};
}

}  // namespace ionpilot
