#pragma once

#include <cstdint>
#include <optional>

#include "base/scan.h"
#include "base/static_vector.h"
#include "base/units.h"

namespace ionpilot {

struct VoltageRange {
    float low_volts = 0;
    float high_volts = 0;

    bool operator==(const VoltageRange&) const = default;
};

/// What an instrument declares that it can do. A zero, an empty range or an empty list states no limit.
/// The default is a source that only delivers scans, such as a recording.
struct Capabilities {
    bool executes_requests = false;
    std::uint32_t queue_slots = 0;  ///< Requests that it can hold without losing one.
    std::uint8_t max_level = 0;
    StaticVector<Analyser, 8> analysers;
    StaticVector<Activation, 8> activations;
    StaticVector<Polarity, 2> polarities;
    StaticVector<float, 16> resolutions;
    MzRange scan_range;
    MzRange isolation_range;  ///< Both edges of every window must lie inside.
    Mz min_isolation_width = 0;
    Mz max_isolation_width = 0;
    std::uint32_t max_notches = 0;
    std::uint32_t max_energy_steps = 0;
    float max_energy = 0;
    float max_agc_target = 0;
    float max_fill_ms = 0;
    std::optional<VoltageRange> faims;     ///< Empty when it has no FAIMS device.
    bool forbids_search_steering = false;  ///< No request may depend on a search result.

    bool operator==(const Capabilities&) const = default;
};

}  // namespace ionpilot
