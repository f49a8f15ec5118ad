#include "bench/bench.h"

#include <cstdlib>
#include <exception>
#include <iostream>

#include <fmt/format.h>

#include "bench/search.h"

namespace ionpilot::bench {
namespace {

int targets_missed = 0;

}  // namespace

std::filesystem::path data_path(std::string_view relative) {
    const char* const chosen = std::getenv("IONPILOT_DATA");
    const std::filesystem::path beside =
        std::filesystem::path(IONPILOT_SOURCE_DIR).parent_path() / "shared/data";
    return (chosen != nullptr ? chosen : beside) / relative;
}

void report_at_most(benchmark::State& state, const std::string& name, double value, double limit) {
    state.counters[name] = value;
    if (value <= limit) return;
    state.SetLabel(fmt::format("MISSED: {} is above {}", name, limit));
    ++targets_missed;
}

}  // namespace ionpilot::bench

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    ionpilot::bench::register_search_benchmarks(argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
    try {
        benchmark::RunSpecifiedBenchmarks();
    } catch (const std::exception& error) {
        std::cerr << error.what()
                  << "\nThe benchmarks read the public data; IONPILOT_DATA says where it is.\n";
        return 2;
    }
    if (ionpilot::bench::targets_missed == 0) return 0;
    std::cerr << "Targets missed: " << ionpilot::bench::targets_missed << '\n';
    return 1;
}
