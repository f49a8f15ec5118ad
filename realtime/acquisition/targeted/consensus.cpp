#include "acquisition/targeted/consensus.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "base/static_vector.h"

namespace ionpilot {

void Consensus::observe(double value, RunTime time_s) noexcept {
    ring_[count_++ % capacity] = {value, time_s};
}

std::optional<Agreement> Consensus::at(RunTime now) const noexcept {
    constexpr Seconds memory_s = 300;
    constexpr std::size_t quorum = 6;
    StaticVector<Observation, capacity> recent;
    for (const Observation& each : std::span(ring_).first(std::min(count_, capacity))) {
        if (std::abs(now - each.time_s) <= memory_s) recent.push_back(each);
    }
    std::sort(recent.begin(), recent.end(), [](Observation a, Observation b) { return a.value < b.value; });

    std::span<const Observation> group;
    for (std::size_t first = 0, last = 0; last < recent.size(); ++last) {
        while (recent[last].value - recent[first].value > width_) ++first;
        if (last - first >= group.size()) group = {&recent[first], last - first + 1};
    }
    if (group.size() < quorum || 5 * group.size() < 2 * recent.size()) return std::nullopt;
    Agreement agreed{.value = group[(group.size() - 1) / 2].value};
    for (const Observation& each : group) agreed.time_s += each.time_s / static_cast<double>(group.size());
    return agreed;
}

}  // namespace ionpilot
