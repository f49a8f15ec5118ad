#include "fuzz/harness.h"
#include "simulation/simulation.h"

namespace ionpilot::fuzz {
namespace {

Seeds instrument_seeds() {
    Seeds seeds{simulation_toml(load_simulation(default_instrument_name))};
    for (const std::string_view name : built_in_instrument_names())
        seeds.push_back("base = '" + std::string(name) + "'\n");
    return seeds;
}

void load_instrument(std::string_view input) {
    require(!simulation_toml(load_simulation(as_file(input).string())).empty(),
            "a profile cannot be written");
}

const Target instrument_target("instrument", instrument_seeds, load_instrument);

}  // namespace
}  // namespace ionpilot::fuzz
