#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "simulation/run_score.h"
#include "simulation/target_score.h"
#include "simulator/instrument/virtual_instrument.h"

namespace ionpilot {

/// What is known of one simulated run.
struct ScoredRun {
    const RunScore& score;
    const RunScore* previous_replicate;  ///< Null for the first.
    const simulator::TimeSheet& time_sheet;
    TargetScore targets;                    ///< Of the method's inclusion list.
    std::optional<double> mean_companions;  ///< See Coisolation.
};

/// A column of `compare`. A new one is a row in metrics.cpp.
struct Metric {
    std::string_view name;
    int decimals;
    std::optional<double> (*of)(const ScoredRun&);  ///< Empty where it does not apply.
};

[[nodiscard]] std::span<const Metric> all_metrics();

/// In the order of `all_metrics`.
using MetricValues = std::vector<std::optional<double>>;
[[nodiscard]] MetricValues measure(const ScoredRun& evidence);

struct Spread {
    double mean = 0;
    std::optional<double> deviation;  ///< The sample's standard deviation; empty for one value.
};

/// Empty for no values.
[[nodiscard]] std::optional<Spread> spread_of(std::span<const double> values);

}  // namespace ionpilot
