#pragma once

#include <ostream>
#include <span>

#include "simulation/comparison.h"

namespace ionpilot {

// Metrics that apply to no run are left out of each.

/// TSV with a row for each variant: every metric's mean, and its standard deviation as NAME_sd.
void write_comparison(std::ostream& stream, std::span<const Variant> variants,
                      std::span<const ComparedRun> runs);

/// The same for a person: the variants are numbered, and each has a column of "mean ± deviation".
void print_comparison(std::ostream& stream, std::span<const Variant> variants,
                      std::span<const ComparedRun> runs);

/// TSV with a row for each run.
void write_compared_runs(std::ostream& stream, std::span<const Variant> variants,
                         std::span<const ComparedRun> runs);

}  // namespace ionpilot
