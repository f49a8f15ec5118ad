#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "profile/host.h"
#include "profile/journey.h"

namespace ionpilot {

struct ProfileRow {
    std::string name;  ///< Such as "round_trip" or "ms1.decode".
    LatencyQuantiles latency;
};

struct QueueDepth {
    std::uint32_t p50 = 0;
    std::uint32_t p99 = 0;
    std::uint32_t max = 0;
};

/// One step of the search for the highest rate.
struct RateStep {
    double scans_per_s = 0;
    double behind_ms = 0;  ///< From when its last scan was due until all had been answered and searched.
    bool sustained = false;
};

/// The part in which the slowest scans lost the most, beyond its median.
struct Culprit {
    Part part = Part::inbound;
    double share = 0;
};

/// What was measured of one load.
struct Profile {
    std::string source;
    std::string method;
    Load load;
    std::chrono::nanoseconds deadline{};

    std::uint64_t surveys = 0;
    std::uint64_t fragments = 0;
    std::uint64_t lost = 0;
    std::uint64_t searched = 0;
    std::uint64_t unsearched = 0;
    std::uint64_t misses = 0;  ///< Round trips beyond the deadline.
    std::vector<ProfileRow> rows;
    QueueDepth in_flight;
    QueueDepth searches_waiting;
    std::vector<Journey> slowest;
    std::optional<Culprit> culprit;

    std::vector<RateStep> steps;  ///< The load itself first.
    std::vector<HostCheck> host;
    std::vector<std::string> broken_budgets;

    /// Null if there is none.
    [[nodiscard]] const LatencyQuantiles* row(std::string_view name) const noexcept;
    /// Of the steps up to the first that was not. Empty if that is the very first.
    [[nodiscard]] std::optional<double> highest_rate_sustained() const noexcept;
};

/// Fills in what follows from the journeys, which are apportioned.
void summarise(std::span<const Journey> journeys, const LatencyHistogram& echoes, Profile& profile);

/// With `searches`, an MS2 scan is done only when it has its result.
[[nodiscard]] RateStep judge_step(double scans_per_s, std::span<const Journey> journeys, bool searches);

}  // namespace ionpilot
