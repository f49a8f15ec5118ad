#include "crosslink/link_fdr.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <utility>

#include "confidence/q_values.h"

namespace ionpilot {

std::vector<double> link_q_values(std::span<const LinkWinner> winners, FdrEstimator estimator) {
    const auto standing = [&](std::size_t i) { return std::pair(winners[i].kind, -winners[i].score); };
    std::vector<std::size_t> order(winners.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, standing);

    std::vector<double> rates(winners.size());
    std::array<std::uint64_t, 3> by_decoys{};
    for (std::size_t place = 0; place < order.size(); ++place) {
        const LinkWinner& winner = winners[order[place]];
        if (place > 0 && winners[order[place - 1]].kind != winner.kind) by_decoys = {};
        ++by_decoys[static_cast<std::size_t>(winner.decoys)];
        // Pairs of two wrong targets are as many as those of two decoys, so the estimate is never below
        // these.
        const auto [targets, mixed, decoys] = by_decoys;
        rates[place] = FdrFormula{estimator}.rate(targets, std::max(mixed, 2 * decoys) - decoys);
    }

    std::vector<double> q(winners.size());
    double lowest = 1;
    for (std::size_t place = order.size(); place-- > 0;) {
        const bool is_last =
            place + 1 == order.size() || winners[order[place + 1]].kind != winners[order[place]].kind;
        if (is_last) lowest = 1;
        if (is_last || standing(order[place + 1]) != standing(order[place]))
            lowest = std::min(lowest, rates[place]);
        q[order[place]] = lowest;
    }
    return q;
}

}  // namespace ionpilot
