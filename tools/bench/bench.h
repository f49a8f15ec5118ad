#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <filesystem>
#include <limits>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include <benchmark/benchmark.h>

namespace ionpilot::bench {

/// A path under the public data: $IONPILOT_DATA, or else shared/data beside the checkout.
[[nodiscard]] std::filesystem::path data_path(std::string_view relative);

/// Reports a figure as a counter. If it is above `limit`, the program says so and exits with status 1.
void report_at_most(benchmark::State& state, const std::string& name, double value, double limit);

/// Times the same items over many passes. An item counts with its quickest pass, which other work on the
/// machine hardly moves.
class ItemTimes {
public:
    explicit ItemTimes(std::size_t items) : best_us_(items, std::numeric_limits<double>::infinity()) {}

    template <typename Work>
    void time(std::size_t item, Work work) {
        const auto start = std::chrono::steady_clock::now();
        work();
        const std::chrono::duration<double, std::micro> taken = std::chrono::steady_clock::now() - start;
        best_us_[item] = std::min(best_us_[item], taken.count());
    }

    /// The mean over the items.
    [[nodiscard]] double mean_us() const {
        return std::accumulate(best_us_.begin(), best_us_.end(), 0.0) / static_cast<double>(best_us_.size());
    }

private:
    std::vector<double> best_us_;
};

}  // namespace ionpilot::bench
