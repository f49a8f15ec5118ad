#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "index/peptide_index.h"
#include "search/match.h"

namespace ionpilot {

/// A match, and where in a run it was made.
struct PlacedMatch {
    std::uint32_t file = 0;
    RunTime time_s = 0;
    Match match;
    std::optional<RunTime> predicted_time_s;  ///< Set by `rescore`.
};

inline constexpr std::size_t fold_count = 5;

/// Goes by the peptide's letters in any order, with I the same as L. So every form of a sequence and all of
/// its decoys share a fold.
[[nodiscard]] std::size_t fold_of(const Peptide& peptide, const Alphabet& alphabet) noexcept;

/// Gives each match its final retention error and, if `replace_scores`, its final score, from a retention
/// model for its file and a discriminant that were fitted to the other folds alone. Each file's matches are
/// together and in order. The time taken is in proportion to their number.
void rescore(std::span<PlacedMatch* const> matches, const PeptideIndex& index, bool replace_scores);

}  // namespace ionpilot
