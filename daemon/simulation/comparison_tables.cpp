#include "simulation/comparison_tables.h"

#include <algorithm>

#include <fmt/format.h>

#include "output/printable.h"
#include "output/tsv_writer.h"

namespace ionpilot {
namespace {

using NumberCells = std::vector<std::optional<Fixed>>;

std::vector<std::size_t> metrics_that_apply(std::span<const ComparedRun> runs) {
    std::vector<std::size_t> metrics;
    for (std::size_t metric = 0; metric < all_metrics().size(); ++metric) {
        if (std::ranges::any_of(runs, [&](const ComparedRun& run) { return run.values[metric].has_value(); }))
            metrics.push_back(metric);
    }
    return metrics;
}

std::optional<Spread> spread_over_runs(std::span<const ComparedRun> runs, std::size_t variant,
                                       std::size_t metric) {
    std::vector<double> values;
    for (const ComparedRun& run : runs) {
        if (run.variant == variant && run.values[metric]) values.push_back(*run.values[metric]);
    }
    return spread_of(values);
}

std::optional<Fixed> metric_cell(std::optional<double> value, std::size_t metric) {
    return value ? std::optional(Fixed{*value, all_metrics()[metric].decimals}) : std::nullopt;
}

std::string spread_text(const std::optional<Spread>& spread, int decimals) {
    if (!spread) return "";
    const std::string mean = fmt::format("{:.{}f}", spread->mean, decimals);
    return spread->deviation ? fmt::format("{} ± {:.{}f}", mean, *spread->deviation, decimals) : mean;
}

}  // namespace

void write_comparison(std::ostream& stream, std::span<const Variant> variants,
                      std::span<const ComparedRun> runs) {
    const std::vector<std::size_t> metrics = metrics_that_apply(runs);
    std::vector<std::string> columns{"variant", "method", "settings", "runs"};
    for (const std::size_t metric : metrics) {
        columns.emplace_back(all_metrics()[metric].name);
        columns.push_back(columns.back() + "_sd");
    }
    TsvWriter table(stream, columns);
    for (std::size_t variant = 0; variant < variants.size(); ++variant) {
        NumberCells cells;
        for (const std::size_t metric : metrics) {
            const std::optional<Spread> spread = spread_over_runs(runs, variant, metric);
            cells.push_back(spread ? metric_cell(spread->mean, metric) : std::nullopt);
            cells.push_back(spread ? metric_cell(spread->deviation, metric) : std::nullopt);
        }
        table.row(variant + 1, variants[variant].method.name, variants[variant].label,
                  runs.size() / variants.size(), cells);
    }
}

void print_comparison(std::ostream& stream, std::span<const Variant> variants,
                      std::span<const ComparedRun> runs) {
    constexpr std::size_t side_by_side = 4;
    for (std::size_t first = 0; first < variants.size(); first += side_by_side) {
        const std::size_t end = std::min(variants.size(), first + side_by_side);
        std::string heading =
            fmt::format("\n{:<28}", fmt::format("mean of {} runs", runs.size() / variants.size()));
        for (std::size_t variant = first; variant < end; ++variant) {
            stream << printable(fmt::format("[{}] {} {}", variant + 1, variants[variant].method.name,
                                            variants[variant].label))
                   << '\n';
            heading += fmt::format("{:>17}", fmt::format("[{}]", variant + 1));
        }
        stream << heading << '\n';
        for (const std::size_t metric : metrics_that_apply(runs)) {
            stream << fmt::format("{:<28}", all_metrics()[metric].name);
            for (std::size_t variant = first; variant < end; ++variant) {
                stream << fmt::format("{:>17}", spread_text(spread_over_runs(runs, variant, metric),
                                                            all_metrics()[metric].decimals));
            }
            stream << '\n';
        }
        stream << '\n';
    }
}

void write_compared_runs(std::ostream& stream, std::span<const Variant> variants,
                         std::span<const ComparedRun> runs) {
    const std::vector<std::size_t> metrics = metrics_that_apply(runs);
    std::vector<std::string> columns{"variant", "method", "settings", "seed", "replicate"};
    for (const std::size_t metric : metrics) columns.emplace_back(all_metrics()[metric].name);
    TsvWriter table(stream, columns);
    for (const ComparedRun& run : runs) {
        NumberCells cells;
        for (const std::size_t metric : metrics) cells.push_back(metric_cell(run.values[metric], metric));
        table.row(run.variant + 1, variants[run.variant].method.name, variants[run.variant].label, run.seed,
                  run.replicate, cells);
    }
}

}  // namespace ionpilot
