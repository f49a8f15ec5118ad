#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "method/method.h"
#include "simulation/metrics.h"
#include "simulation/simulation.h"

namespace ionpilot {

/// One of the things compared.
struct Variant {
    Method method;
    Simulation simulation;
    std::string label;  ///< The settings in which it differs from its neighbours.
};

struct ComparisonSettings {
    std::uint64_t first_seed = 1;
    std::uint64_t seeds = 3;
    std::uint64_t replicates = 2;  ///< Injections of each seed's sample.
    unsigned jobs = 1;             ///< Runs at a time.
    std::filesystem::path folder;  ///< Each run gets a folder in it.
    bool keep_runs = false;
    int stop_fd = -1;
    /// Called after each run, from any thread but one at a time.
    std::function<void(std::size_t done, std::size_t total)> on_progress = [](std::size_t, std::size_t) {};
};

struct ComparedRun {
    std::size_t variant = 0;
    std::uint64_t seed = 0;
    std::uint64_t replicate = 0;
    MetricValues values;

    [[nodiscard]] std::string folder_name() const;
};

/// Runs every variant on the same samples and injections. The result, by seed, variant and replicate, does
/// not depend on `jobs`. Throws if it is stopped.
[[nodiscard]] std::vector<ComparedRun> compare(std::span<const Variant> variants,
                                               const ComparisonSettings& settings);

/// Every choice of one value for each key. Each of `overrides` is "table.key=value", and a key that is given
/// several times is an axis of the grid.
struct GridPoint {
    std::vector<std::string> overrides;
    std::string label;  ///< Those on an axis.
};
[[nodiscard]] std::vector<GridPoint> grid_of(std::span<const std::string> overrides);

}  // namespace ionpilot
