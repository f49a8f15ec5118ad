#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace ionpilot {

/// Distinct elements, in ascending order.
using ElementSet = std::vector<std::uint32_t>;

/// The most sets whose combinations are all tried.
inline constexpr std::size_t max_exactly_covered_sets = 12;

/// Chooses few sets whose union is that of them all, and returns their positions in ascending order.
/// Elements are below `element_count`. Among equally good choices, earlier sets are preferred.
///
/// A set with an element of its own is always chosen. The rest fall into clusters that share no element still
/// to be covered. A cluster of up to `max_exactly_covered_sets` gets a smallest cover, and a larger one a
/// greedy cover. Either way, every chosen set has an element that no other chosen set has.
[[nodiscard]] std::vector<std::uint32_t> smallest_cover(std::span<const ElementSet> sets,
                                                        std::size_t element_count);

}  // namespace ionpilot
