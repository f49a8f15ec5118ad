#include "cli/simulation_flags.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include <fmt/format.h>

#include "base/input_error.h"

namespace ionpilot {

void add_simulation_flags(CLI::App& arguments, SimulationFlags& flags) {
    arguments
        .add_option("--instrument", flags.instrument,
                    fmt::format("{} or a profile in TOML (default: {})",
                                fmt::join(built_in_instrument_names(), ", "), default_instrument_name))
        ->type_name("NAME|FILE");
    arguments.add_option("--minutes", flags.minutes, "The length of the gradient (default: 60)")
        ->type_name("N");
}

Simulation take_simulation(const SimulationFlags& flags, std::vector<std::string>& overrides) {
    std::vector<std::string> own;
    std::ranges::copy_if(overrides, std::back_inserter(own), is_simulation_override);
    std::erase_if(overrides, is_simulation_override);
    Simulation simulation = load_simulation(flags.instrument, own);
    if (!flags.minutes) return simulation;
    if (std::isnan(*flags.minutes) || *flags.minutes < 0.02 || *flags.minutes > 1440)
        throw InputError(fmt::format("--minutes {}: give 0.02 to 1440", *flags.minutes));
    simulation.conditions.gradient_s = 60 * *flags.minutes;
    return simulation;
}

}  // namespace ionpilot
