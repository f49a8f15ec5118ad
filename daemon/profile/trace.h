#pragma once

#include <ostream>
#include <span>

#include "profile/journey.h"

namespace ionpilot {

/// Writes the Trace Event JSON that Perfetto and Chrome open: a slice for each stage of each scan, and the
/// queues as counters. It holds the first 5,000 scans, and those about each of the slowest.
void write_trace(std::span<const Journey> journeys, std::span<const Journey> slowest, std::ostream& stream);

}  // namespace ionpilot
