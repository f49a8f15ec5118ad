#include "acquisition/targeted/consensus.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "base/static_vector.h"

namespace ionpilot {

void Consensus::observe(double value, RunTime now) noexcept {
    ring_[count_++ % capacity] = {value, now};
}

std::optional<double> Consensus::at(RunTime now) const noexcept {
    constexpr Seconds memory_s = 300;
    constexpr std::size_t quorum = 6;
    StaticVector<double, capacity> values;
    for (const Observation& each : std::span(ring_).first(std::min(count_, capacity))) {
        if (std::abs(now - each.time_s) <= memory_s) values.push_back(each.value);
    }
    std::sort(values.begin(), values.end());

    std::size_t largest = 0;
    double median = 0;
    for (std::size_t first = 0, last = 0; last < values.size(); ++last) {
        while (values[last] - values[first] > width_) ++first;
        if (last - first < largest) continue;
        largest = last - first + 1;
        median = values[(first + last) / 2];
    }
    if (largest < quorum || 5 * largest < 2 * values.size()) return std::nullopt;
    return median;
}

}  // namespace ionpilot
