#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace ionpilot {

/// Hands out indices by falling score, and equal scores by rising index. Unlike a sort it does no work for
/// those never taken, and unlike a heap it has no branch that depends on the scores.
/// Only the constructor allocates.
class Tournament {
public:
    explicit Tournament(std::size_t capacity) : tree_(2 * std::bit_ceil(capacity)) {}

    /// Enters the indices below `count`, up to the capacity, to which `score_of` gives a positive float.
    template <typename ScoreOf>
    void enter(std::size_t count, ScoreOf score_of) noexcept {
        count = std::min(count, tree_.size() / 2);
        leaves_ = std::bit_ceil(count);
        for (std::uint32_t index = 0; index < leaves_; ++index) {
            const float score = index < count ? std::max(0.0F, score_of(index)) : 0;
            tree_[leaves_ + index] = std::uint64_t{std::bit_cast<std::uint32_t>(score)} << 32 | ~index;
        }
        for (std::size_t node = leaves_ - 1; node > 0; --node) play(node);
    }

    [[nodiscard]] std::optional<std::uint32_t> take_best() noexcept {
        if (tree_[1] >> 32 == 0) return std::nullopt;
        const std::uint32_t index = ~static_cast<std::uint32_t>(tree_[1]);
        tree_[leaves_ + index] = 0;
        for (std::size_t node = (leaves_ + index) / 2; node > 0; node /= 2) play(node);
        return index;
    }

private:
    void play(std::size_t node) noexcept { tree_[node] = std::max(tree_[2 * node], tree_[2 * node + 1]); }

    /// The root is at 1. A node holds its winner: the bits of a score, which order as positive floats do,
    /// above those of the inverted index.
    std::vector<std::uint64_t> tree_;
    std::size_t leaves_ = 1;
};

}  // namespace ionpilot
