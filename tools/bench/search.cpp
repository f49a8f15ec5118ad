// A whole search on one thread, from a raw peak list in memory to the best match with its score and E-value.
// After a pass to warm up, each timed pass goes through all of a set's spectra in order and has percentiles
// of its own; the median over the passes is reported. peers.py times other engines in the same way.

#include "bench/search.h"

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <benchmark/benchmark.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include "bench/search_sets.h"
#include "confidence/q_values.h"
#include "search/searcher.h"
#include "search/sweep.h"

namespace ionpilot::bench {
namespace {

constexpr int search_passes = 5;

struct SearchFlags {
    std::vector<std::string> overrides;
    std::filesystem::path spectra_folder;
};

struct SearchPass {
    std::vector<double> times_us;
    std::vector<double> candidates;
    std::vector<Winner> winners;
};

/// By nearest rank.
double percentile(std::vector<double> values, std::size_t percent) {
    std::ranges::sort(values);
    return values.at((values.size() * percent + 99) / 100 - 1);
}

SearchPass search_each(Searcher& searcher, std::span<const Query> queries) {
    const RunModel model;
    SearchPass pass;
    for (const Query& query : queries) {
        const Scan scan = query.scan.view();
        const auto start = std::chrono::steady_clock::now();
        const std::optional<Match> match = searcher.search(scan, query.calls, model);
        const std::chrono::duration<double, std::micro> taken = std::chrono::steady_clock::now() - start;
        pass.times_us.push_back(taken.count());
        pass.candidates.push_back(match ? match->candidates : 0);
        if (match) pass.winners.push_back({match->score, match->decoy()});
    }
    return pass;
}

double accepted_targets(std::span<const Winner> winners, const Method& method) {
    const std::vector<double> q =
        q_values(winners, {method.fdr.estimator, method.search_space.decoys_per_target});
    double accepted = 0;
    for (std::size_t i = 0; i < winners.size(); ++i)
        accepted += !winners[i].decoy && q[i] <= method.fdr.threshold;
    return accepted;
}

/// Of the process so far, so it includes earlier benchmarks and the building of an index that was not cached.
/// getrusage would include the peak of the program that started this one.
double peak_memory_mb() {
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;) {
        if (word == "VmHWM:" && status >> word) return std::stod(word) * 1024 / 1e6;
    }
    throw std::runtime_error("/proc/self/status does not give the peak memory");
}

void search(benchmark::State& state, const SearchSet& set, const SearchFlags& flags) {
    const Workload work(set, flags.overrides);
    if (!flags.spectra_folder.empty()) work.write_mgf(flags.spectra_folder / (set.name + ".mgf"));
    Searcher searcher(work.proteins.index(), work.method.search);

    const SearchPass warm_up = search_each(searcher, work.queries);
    std::vector<double> p50s_us;
    std::vector<double> p99s_us;
    for ([[maybe_unused]] const auto pass : state) {
        const std::vector<double> times_us = search_each(searcher, work.queries).times_us;
        p50s_us.push_back(percentile(times_us, 50));
        p99s_us.push_back(percentile(times_us, 99));
    }

    state.SetLabel(simd_target_name());
    state.counters["spectra"] = static_cast<double>(work.queries.size());
    state.counters["p50_us"] = percentile(p50s_us, 50);
    state.counters["p99_us"] = percentile(p99s_us, 50);
    state.counters["warm_up_p50_us"] = percentile(warm_up.times_us, 50);
    state.counters["candidates_p50"] = percentile(warm_up.candidates, 50);
    state.counters["candidates_p99"] = percentile(warm_up.candidates, 99);
    state.counters["psms"] = accepted_targets(warm_up.winners, work.method);
    state.counters["index_mb"] = static_cast<double>(work.proteins.size_bytes()) / 1e6;
    state.counters["peak_mb"] = peak_memory_mb();
}

SearchFlags take_search_flags(int& argc, char** argv) {
    SearchFlags flags;
    int kept = 1;
    for (int i = 1; i < argc; ++i) {
        const std::string_view flag = i + 1 < argc ? argv[i] : "";
        if (flag == "--set") {
            flags.overrides.emplace_back(argv[++i]);
        } else if (flag == "--write-spectra") {
            flags.spectra_folder = argv[++i];
        } else {
            argv[kept++] = argv[i];
        }
    }
    argc = kept;
    return flags;
}

}  // namespace

void register_search_benchmarks(int& argc, char** argv) {
    // Building an index logs, and standard output may be JSON.
    spdlog::set_default_logger(spdlog::stderr_logger_mt("bench"));
    const SearchFlags flags = take_search_flags(argc, argv);
    for (const SearchSet& set : search_sets()) {
        benchmark::RegisterBenchmark(("search/" + set.name).c_str(), search, set, flags)
            ->Iterations(search_passes)
            ->Unit(benchmark::kMillisecond);
    }
    register_sweep_benchmarks(flags.overrides);
}

}  // namespace ionpilot::bench
