#pragma once

#include <ostream>
#include <span>

#include "simulation/comparison.h"

namespace ionpilot {

/// A page with each metric's mean for each variant, and every run beside it with a link to its own report.
void write_comparison_page(std::ostream& stream, std::span<const Variant> variants,
                           std::span<const ComparedRun> runs);

}  // namespace ionpilot
