#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "index/peptide_index.h"

namespace ionpilot {

/// Proteins that the peptides cannot tell apart. Peptides are positions in the input. Every list ascends.
struct ProteinGroup {
    std::vector<ProteinId> proteins;
    std::vector<ProteinId> subsumed;             ///< Those with a part of these peptides and no other.
    std::vector<std::uint32_t> unique_peptides;  ///< In no other reported group. Never empty.
    std::vector<std::uint32_t> razor_peptides;   ///< Shared, and this group has the most evidence.
    std::vector<std::uint32_t> ceded_peptides;   ///< Shared, and another group has more.

    [[nodiscard]] std::size_t peptide_count() const noexcept {
        return unique_peptides.size() + razor_peptides.size() + ceded_peptides.size();
    }
};

/// The fewest groups that explain every peptide (see smallest_cover), by falling evidence.
/// The input lists the proteins of each peptide, best peptide first. A group has more evidence than another
/// if it has more peptides or, with as many, better ones.
[[nodiscard]] std::vector<ProteinGroup> infer_proteins(std::span<const std::span<const ProteinId>> peptides);

}  // namespace ionpilot
