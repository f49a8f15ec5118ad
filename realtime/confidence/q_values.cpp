#include "confidence/q_values.h"

#include <algorithm>
#include <numeric>

namespace ionpilot {

double FdrFormula::rate(std::uint64_t targets, std::uint64_t decoys, double expected_decoys) const noexcept {
    const double numerator = static_cast<double>(decoys) +
                             (estimator == FdrEstimator::plus_one ? 1 : std::min(expected_decoys, 1.0));
    const double denominator = static_cast<double>(targets) * decoys_per_target;
    return numerator >= denominator ? 1 : numerator / denominator;
}

std::vector<double> q_values(std::span<const Winner> winners, const FdrFormula& formula) {
    std::vector<std::uint32_t> ascending(winners.size());
    std::iota(ascending.begin(), ascending.end(), 0);
    std::ranges::sort(ascending, {}, [&](std::uint32_t i) { return winners[i].score; });

    auto decoys = static_cast<std::uint64_t>(std::ranges::count(winners, true, &Winner::decoy));
    std::uint64_t targets = winners.size() - decoys;
    std::vector<double> q(winners.size());
    double lowest = 1;
    for (std::size_t rank = 0; rank < ascending.size(); ++rank) {
        const Winner& winner = winners[ascending[rank]];
        const bool new_threshold = rank == 0 || winner.score != winners[ascending[rank - 1]].score;
        if (new_threshold) lowest = std::min(lowest, formula.rate(targets, decoys));
        q[ascending[rank]] = lowest;
        --(winner.decoy ? decoys : targets);
    }
    return q;
}

}  // namespace ionpilot
