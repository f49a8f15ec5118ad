#include "simulation/simulation.h"

#include <algorithm>
#include <array>

#include "method/settings_file.h"
#include "method/wording.h"
#include "simulation/simulation_keys.h"

namespace ionpilot {
namespace {

struct BuiltInInstrument {
    std::string_view name;
    std::string_view toml;  ///< Where it departs from the defaults.
};

constexpr std::array built_in_instruments{
    BuiltInInstrument{default_instrument_name, ""},
    BuiltInInstrument{"tribrid", R"(
        [instrument]
        max_level = 3
        activations = ["hcd", "cid", "etd", "ethcd"]
        resolutions = [7500, 15000, 30000, 50000, 60000, 120000, 240000, 500000]
        ion_trap = true
    )"},
    BuiltInInstrument{"fast-tof", R"(
        [instrument]
        faims = false
        [analyser]
        kind = "tof"
        resolution = 60000
        measuring = "3 ms"
        transient = "0 ms"
        overhead = "0.7 ms"
        transmission = 1.5
        fragment_transmission = 0.7
        least_charges = 2
        mass_error = "2.5 ppm"
        longest_fill = "4 ms"
        [delays]
        delivery = "1 ms"
        command = "0.7 ms"
        commit_ahead = "0.7 ms"
    )"},
};

Simulation built_in_simulation(const BuiltInInstrument& built_in) {
    Simulation simulation{.instrument = {.name = std::string(built_in.name)}};
    std::vector<MethodFault> faults;
    MethodEditor editor(tables_of(simulation), faults);
    for (const Assignment& assignment : read_assignments(std::string(built_in.toml), built_in.name, faults))
        editor.apply(assignment);
    throw_if_any(faults);
    return simulation;
}

}  // namespace

std::vector<std::string_view> built_in_instrument_names() {
    std::vector<std::string_view> names(built_in_instruments.size());
    std::ranges::transform(built_in_instruments, names.begin(), &BuiltInInstrument::name);
    return names;
}

Simulation load_simulation(std::string_view name_or_file, std::span<const std::string> overrides) {
    std::vector<MethodFault> faults;
    const SettingsFile file = open_settings(name_or_file, "instrument", built_in_instrument_names(), faults);
    Simulation simulation =
        built_in_simulation(*std::ranges::find(built_in_instruments, file.base, &BuiltInInstrument::name));
    if (file.name) simulation.instrument.name = *file.name;
    MethodEditor editor(tables_of(simulation), faults);
    for (const Assignment& assignment : file.assignments) editor.apply(assignment);
    apply_overrides(overrides, editor, faults);
    throw_if_any(faults);
    return simulation;
}

bool is_simulation_override(std::string_view override) {
    Simulation simulation;
    const std::string table = folded(override.substr(0, override.find('.')));
    return !table.empty() && std::ranges::count(tables_of(simulation), table, &MethodTable::name) > 0;
}

std::string simulation_toml(const Simulation& simulation) {
    Simulation bound = simulation;
    return "# A virtual instrument, with its sample and its faults.\n" + commented_toml(tables_of(bound));
}

}  // namespace ionpilot
