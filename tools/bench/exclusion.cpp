// Look-ups in a full exclusion list, beside the same look-ups in one as long as 30 s of top-20 make it.

#include <cstddef>
#include <vector>

#include <benchmark/benchmark.h>

#include "acquisition/dynamic_exclusion.h"
#include "base/random.h"
#include "bench/bench.h"
#include "chemistry/mass.h"

namespace ionpilot::bench {
namespace {

struct Ion {
    Mz mono_mz;
    Charge charge;
};

/// Peptide masses crowd around multiples of 1.0005 Da, which makes some bins far fuller than others.
std::vector<Ion> peptide_like_ions(Random& random, std::size_t count) {
    std::vector<Ion> ions(count);
    for (Ion& ion : ions) {
        const Mass mass = 1.0005 * static_cast<double>(800 + random.below(2400)) + random.uniform(-0.1, 0.1);
        ion.charge = 2 + static_cast<Charge>(random.below(3));
        ion.mono_mz = mz_of(mass, ion.charge);
    }
    return ions;
}

void exclusion_look_up(benchmark::State& state) {
    constexpr std::size_t batches = 100;
    constexpr std::size_t look_ups = 1000;
    const ExclusionSettings settings;
    Random random(1);
    DynamicExclusion usual(settings);
    DynamicExclusion full(settings);
    for (const Ion& ion : peptide_like_ions(random, 600)) usual.note_fragmented(ion.mono_mz, ion.charge);
    for (const Ion& ion : peptide_like_ions(random, settings.capacity))
        full.note_fragmented(ion.mono_mz, ion.charge);

    std::vector<std::vector<Ion>> asked(batches);
    for (std::vector<Ion>& batch : asked) batch = peptide_like_ions(random, look_ups);
    const auto look_up_all = [&](const DynamicExclusion& exclusion, ItemTimes& times) {
        for (std::size_t batch = 0; batch < batches; ++batch) {
            times.time(batch, [&] {
                for (const Ion& ion : asked[batch])
                    benchmark::DoNotOptimize(exclusion.contains(ion.mono_mz, ion.charge));
            });
        }
    };
    ItemTimes usual_times(batches);
    ItemTimes full_times(batches);
    for ([[maybe_unused]] const auto pass : state) {
        look_up_all(usual, usual_times);
        look_up_all(full, full_times);
    }
    state.counters["look_up_ns"] = 1000 * usual_times.mean_us() / look_ups;
    state.counters["growth_when_full"] = full_times.mean_us() / usual_times.mean_us();
}

BENCHMARK(exclusion_look_up)->Iterations(21);

}  // namespace
}  // namespace ionpilot::bench
