#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "chemistry/peptide.h"
#include "index/search_space.h"

namespace ionpilot {

/// A decoy is its target with both end residues in place and those between them in another order, so decoys
/// take no room in an index. Order 0 is the target's own, and orders 1 to m make its decoys.
///
/// The order for n residues is the one for n + 1 with the last left out. That lets peptides of different
/// lengths share vector lanes: each skips the steps that it is too short for.
class DecoyOrders {
public:
    static constexpr std::size_t max_inner = max_peptide_length - 2;

    DecoyOrders(DecoyKind first, int decoys_per_target);

    /// One more than the decoys a target.
    [[nodiscard]] int count() const noexcept { return count_; }

    /// Which of the target's `inner` residues comes at each step, both counted from the C-terminal side.
    [[nodiscard]] std::span<const std::uint8_t> steps(int order, std::size_t inner) const noexcept {
        return {steps_[static_cast<std::size_t>(order)][inner].data(), inner};
    }

    /// Rearranges a Peptide, or a string of letters, of at least two residues.
    template <typename Sequence>
    [[nodiscard]] Sequence apply(int order, const Sequence& target) const {
        Sequence result = target;
        const std::size_t inner = target.size() - 2;
        const auto from = steps(order, inner);
        for (std::size_t step = 0; step < inner; ++step) result[inner - step] = target[inner - from[step]];
        return result;
    }

private:
    using Steps = std::array<std::uint8_t, max_inner>;

    int count_;
    std::array<std::array<Steps, max_inner + 1>, max_decoys_per_target + 1> steps_{};
};

}  // namespace ionpilot
