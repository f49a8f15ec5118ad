#include "index/decoy_orders.h"

#include <algorithm>
#include <numeric>

#include "base/random.h"

namespace ionpilot {
namespace {

using LongestOrder = std::array<std::uint8_t, DecoyOrders::max_inner>;

/// Whether, at some common length, the order passes through the same set of residues as the target does,
/// which would give the decoy one of its target's fragments.
bool shares_a_fragment(const LongestOrder& order) {
    for (std::size_t inner = 3; inner <= 16; ++inner) {
        std::size_t taken = 0;
        std::size_t furthest = 0;
        for (const std::size_t step : order) {
            if (step >= inner) continue;
            furthest = std::max(furthest, step);
            if (++taken < inner && furthest + 1 == taken) return true;
        }
    }
    return false;
}

void shuffle_order(LongestOrder& order, Random& random) {
    do {
        for (std::size_t i = order.size() - 1; i > 0; --i) std::swap(order[i], order[random.below(i + 1)]);
    } while (shares_a_fragment(order));
}

}  // namespace

DecoyOrders::DecoyOrders(DecoyKind first, int decoys_per_target) : count_(decoys_per_target + 1) {
    Random random(1);
    LongestOrder longest{};
    std::iota(longest.begin(), longest.end(), 0);
    for (std::size_t order = 0; order < static_cast<std::size_t>(count_); ++order) {
        if (order == 1 && first == DecoyKind::reversed) {
            std::ranges::reverse(longest);
        } else if (order > 0) {
            shuffle_order(longest, random);
        }
        for (std::size_t inner = 0; inner <= max_inner; ++inner) {
            std::ranges::copy_if(longest, steps_[order][inner].begin(),
                                 [&](std::size_t step) { return step < inner; });
        }
    }
}

}  // namespace ionpilot
