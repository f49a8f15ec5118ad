#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "base/progress_callback.h"
#include "chemistry/protein.h"
#include "index/search_space.h"

namespace ionpilot {

/// Changes whenever the same proteins and space would give different bytes.
inline constexpr std::uint32_t index_format_version = 1;

/// Receives an index's bytes in order, a piece at a time.
using ByteSink = std::function<void(std::span<const std::byte>)>;

/// Digests the proteins and writes the bytes that a PeptideIndex reads.
/// Before any work, throws InputError if the index would not fit in `memory_limit_bytes`, saying what to
/// reduce. Also throws it if the proteins yield no peptide.
void build_index(std::span<const Protein> proteins, const SearchSpace& space, std::size_t memory_limit_bytes,
                 const ByteSink& sink, const ProgressCallback& on_progress = ignore_progress);

}  // namespace ionpilot
