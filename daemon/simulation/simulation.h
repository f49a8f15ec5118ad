#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "simulator/instrument/instrument_profile.h"
#include "simulator/link/faults.h"
#include "simulator/physics/conditions.h"
#include "simulator/sample/sample_settings.h"

namespace ionpilot {

inline constexpr std::string_view default_instrument_name = "orbitrap";

/// Everything about a simulated run but its method, its proteins and its seed.
struct Simulation {
    simulator::InstrumentProfile instrument;
    simulator::SampleSettings sample;
    int generated_proteins = 2000;  ///< When no FASTA is given.
    simulator::Conditions conditions;
    simulator::FaultSettings faults;

    bool operator==(const Simulation&) const = default;
};

[[nodiscard]] std::vector<std::string_view> built_in_instrument_names();

/// Reads a built-in profile or a TOML file and applies each "table.key=value" of `overrides`.
/// Throws one InputError that lists every fault.
[[nodiscard]] Simulation load_simulation(std::string_view name_or_file,
                                         std::span<const std::string> overrides = {});

/// Whether an override's table is a simulation's, and so not a method's.
[[nodiscard]] bool is_simulation_override(std::string_view override);

/// In full, as commented TOML that loads to an equal simulation.
[[nodiscard]] std::string simulation_toml(const Simulation& simulation);

}  // namespace ionpilot
