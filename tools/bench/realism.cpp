// Sets the default simulation beside the real DDA runs, and prints the table in Markdown.

#include <algorithm>
#include <iostream>
#include <limits>
#include <memory>

#include <fmt/format.h>

#include "acquisition/controller.h"
#include "bench/bench.h"
#include "bench/run_traits.h"
#include "formats/time_ordered_reader.h"
#include "identification/loaded_index.h"
#include "simulation/simulated_run.h"

namespace ionpilot::bench {
namespace {

struct RealRun {
    std::string_view file;
    std::string_view organism;
};

constexpr std::array<RealRun, 7> real_runs{{{"hek293_a.mzML", "human"},
                                            {"hek293_b.mzML", "human"},
                                            {"human_low_input.mzML", "human"},
                                            {"mouse_hcd.mzML", "mouse"},
                                            {"mouse_ion_trap.mzML", "mouse"},
                                            {"shewanella.mzXML", "shewanella"},
                                            {"yeast_hcd.mzML", "yeast"}}};

/// `feed` gives the run's scans to a meter.
template <typename Feed>
Traits traits_of(std::string_view organism, const Feed& feed) {
    const std::vector fasta{data_path(fmt::format("fasta/{}.fasta.gz", organism))};
    const Method method = load_method(default_method_name, fasta);
    const LoadedIndex proteins(fasta, method.search_space, method.index_memory_limit_bytes);
    const auto meter = std::make_unique<TraitMeter>(proteins.index());
    feed(*meter, method);
    return meter->traits();
}

void feed_simulated_run(TraitMeter& meter, const Method& method) {
    const Simulation simulation = load_simulation(default_instrument_name);
    const Vial vial(method.fasta_files, simulation, 1);
    simulator::VirtualInstrument instrument(simulation.instrument, vial.sample, simulation.conditions, 1);
    Controller controller(method.acquisition, method.survey, simulation.instrument.capabilities());
    for (const Decision& decision : controller.on_tick(0).decisions) instrument.request(decision.request, -1);
    while (const auto output = instrument.next(std::numeric_limits<RunTime>::infinity())) {
        meter.add(output->scan.view());
        for (const Decision& decision : controller.on_scan(output->scan.view()).decisions)
            instrument.request(decision.request, output->arrives_s);
    }
}

void realism(benchmark::State& state) {
    std::vector<Traits> real;
    Traits simulated{};
    std::string table = "| | simulated |";
    for ([[maybe_unused]] const auto once : state) {
        for (const RealRun& run : real_runs) {
            table += fmt::format(" {} |", run.file.substr(0, run.file.find('.')));
            real.push_back(traits_of(run.organism, [&](TraitMeter& meter, const Method&) {
                TimeOrderedReader reader(data_path(fmt::format("dda/{}", run.file)));
                for (RecordedScan scan; reader.next(scan);) meter.add(scan.view());
            }));
        }
        simulated = traits_of("human", feed_simulated_run);
    }
    table +=
        fmt::format("\n|---|{}\n", fmt::join(std::vector<std::string_view>(real.size() + 1, "--:|"), ""));
    int outside = 0;
    for (std::size_t trait = 0; trait < simulated.size(); ++trait) {
        const auto cell = [](double value) {
            return fmt::format("{:.{}f}", value, std::abs(value) < 20 ? 1 : 0);
        };
        table += fmt::format("| {} | **{}** |", trait_names[trait], cell(simulated[trait]));
        for (const Traits& run : real) table += fmt::format(" {} |", cell(run[trait]));
        table += '\n';
        const bool inside =
            std::ranges::any_of(real, [&](const Traits& run) { return run[trait] <= simulated[trait]; }) &&
            std::ranges::any_of(real, [&](const Traits& run) { return run[trait] >= simulated[trait]; });
        outside += inside ? 0 : 1;
    }
    std::cout << table;
    report_at_most(state, "traits_outside_the_real_range", outside, 0);
}
BENCHMARK(realism)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace ionpilot::bench
