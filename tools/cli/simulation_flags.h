#pragma once

#include <optional>
#include <string>
#include <vector>

#include <CLI/App.hpp>

#include "simulation/simulation.h"

namespace ionpilot {

struct SimulationFlags {
    std::string instrument{default_instrument_name};
    std::optional<double> minutes;
};

/// --instrument and --minutes.
void add_simulation_flags(CLI::App& arguments, SimulationFlags& flags);

/// Loads the simulation, with those of the `--set` overrides that are its own. The method's remain.
[[nodiscard]] Simulation take_simulation(const SimulationFlags& flags, std::vector<std::string>& overrides);

}  // namespace ionpilot
