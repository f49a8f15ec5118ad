#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "index/search_space.h"

namespace ionpilot {

/// A stretch of a protein that digestion sets free.
struct DigestProduct {
    std::size_t start = 0;
    std::size_t length = 0;
    int unspecific_ends = 0;  ///< Ends that neither the enzyme nor the protein's own ends explain.
    bool starts_protein = false;
    bool ends_protein = false;

    bool operator==(const DigestProduct&) const = default;
};

/// Replaces `products` with the protein's peptides within the space's length and missed cleavages, ordered by
/// start and then length. None holds a letter without a mass. A `*` ends one protein and starts another.
void digest(std::string_view protein, const SearchSpace& space, std::vector<DigestProduct>& products);

}  // namespace ionpilot
