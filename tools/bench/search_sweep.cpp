// The sweep kernel on each instruction set, over the mass windows of real spectra, beside as many bare
// gathers from the same tables: the most that this design could do on this machine. A look-up is one bond of
// one candidate inside the window, so lanes that are padding or outside it count against the kernel.
// The warm figure leaves out the rest of a sweep's cost: its blocks are cached and nothing is shortlisted.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include <benchmark/benchmark.h>
#include <hwy/targets.h>

#include "bench/bench.h"
#include "bench/search.h"
#include "bench/search_gather.h"
#include "bench/search_sets.h"
#include "chemistry/mass.h"
#include "search/evidence_table.h"
#include "search/hypotheses.h"
#include "search/sweep.h"

namespace ionpilot::bench {
namespace {

using SweepKernel = std::uint32_t (*)(const Sweep&, Shortlist&) noexcept;

constexpr int sweep_passes = 9;
constexpr std::size_t sweep_shortlist = 14;

/// Sets up the sweep for a spectrum's likeliest precursor, as a search does.
class SweepSetter {
public:
    explicit SweepSetter(const Workload& work) : work_(work) {}

    /// Valid until the next call.
    Sweep set_up(const Query& query) {
        list_hypotheses(query.scan.header, query.calls, work_.method.search, hypotheses_);
        const Hypothesis& precursor = hypotheses_.all.front();
        spectrum_.prepare(query.scan.view(), work_.fragment_tolerance(query), {},
                          precursor_remnants(precursor, query.scan.header.activation));
        evidence_.load(spectrum_);

        const Mass mass = std::min(neutral_mass(precursor.mono_mz, precursor.charge), max_peptide_mass);
        const FixedMass width = std::min(to_fixed(2 * work_.method.search.precursor_tolerance.at(mass)),
                                         evidence_.widest_window());
        const FixedMass low = to_fixed(mass - water_mass) - width / 2;
        const FixedMass high = low + width - 1;
        evidence_.fold(low, high, precursor.charge);
        return {.index = work_.proteins.index(),
                .low = low,
                .high = high,
                .evidence = evidence_.cells(),
                .cell_shift = evidence_.cell_shift(),
                .bond_cost = evidence_.bond_cost()};
    }

private:
    const Workload& work_;
    Hypotheses hypotheses_;
    Spectrum spectrum_;
    EvidenceTable evidence_;
};

std::size_t count_look_ups(const Sweep& sweep) {
    const PeptideIndex& index = sweep.index;
    const BlockRange blocks = index.blocks_between(sweep.low, sweep.high);
    const auto end = std::min<std::uint64_t>(blocks.end * block_lanes, index.form_count());
    std::size_t bonds = 0;
    for (FormId id = blocks.begin * block_lanes; id < end; ++id) {
        const Peptide form = index.form(id);
        FixedMass mass = 0;
        for (const ResidueCode code : form) mass += index.masses()[code];
        if (mass >= sweep.low && mass <= sweep.high) bonds += form.size() - 1;
    }
    return bonds * index.decoy_orders().count();
}

void time_sweeps(benchmark::State& state, SweepKernel kernel, std::int64_t target,
                 const std::vector<std::string>& overrides) {
    const Workload work(search_sets().front(), overrides);
    const std::size_t spectra = work.queries.size();
    SweepSetter setter(work);
    std::vector<std::size_t> look_ups(spectra);
    for (std::size_t i = 0; i < spectra; ++i) look_ups[i] = count_look_ups(setter.set_up(work.queries[i]));

    Shortlist shortlist;
    Shortlist unbeatable;
    unbeatable.reset(1);
    unbeatable.offer({.key = std::numeric_limits<std::int32_t>::max()});
    ItemTimes sweeps(spectra);
    ItemTimes warm_sweeps(spectra);
    ItemTimes gathers(spectra);
    hwy::SetSupportedTargetsForTest(target);
    for ([[maybe_unused]] const auto pass : state) {
        for (std::size_t i = 0; i < spectra; ++i) {
            const Sweep sweep = setter.set_up(work.queries[i]);
            shortlist.reset(sweep_shortlist);
            sweeps.time(i, [&] { benchmark::DoNotOptimize(kernel(sweep, shortlist)); });
            warm_sweeps.time(i, [&] { benchmark::DoNotOptimize(kernel(sweep, unbeatable)); });
            const std::int32_t cells = sweep.high >> sweep.cell_shift;
            gathers.time(
                i, [&] { benchmark::DoNotOptimize(run_bare_gathers(sweep.evidence, cells, look_ups[i])); });
        }
    }
    hwy::SetSupportedTargetsForTest(0);

    double mean_look_ups = 0;
    for (const std::size_t count : look_ups)
        mean_look_ups += static_cast<double>(count) / static_cast<double>(spectra);
    state.counters["look_ups"] = mean_look_ups;
    state.counters["sweep_us"] = sweeps.mean_us();
    state.counters["look_ups_per_s"] = 1e6 * mean_look_ups / sweeps.mean_us();
    state.counters["warm_per_s"] = 1e6 * mean_look_ups / warm_sweeps.mean_us();
    state.counters["bare_per_s"] = 1e6 * mean_look_ups / gathers.mean_us();
    state.counters["share_of_bare"] = gathers.mean_us() / sweeps.mean_us();
    state.counters["warm_share_of_bare"] = gathers.mean_us() / warm_sweeps.mean_us();
}

}  // namespace

void register_sweep_benchmarks(const std::vector<std::string>& overrides) {
    const auto add = [&](const std::string& name, SweepKernel kernel, std::int64_t target) {
        benchmark::RegisterBenchmark(("sweep/" + name).c_str(), time_sweeps, kernel, target, overrides)
            ->Iterations(sweep_passes)
            ->Unit(benchmark::kMillisecond);
    };
    const std::vector<std::int64_t> best_first = hwy::SupportedAndGeneratedTargets();
    for (const std::int64_t target : best_first) add(hwy::TargetName(target), run_sweep, target);
    add("reference", run_scalar_sweep, best_first.back());
}

}  // namespace ionpilot::bench
