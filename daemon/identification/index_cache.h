#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "index/search_space.h"

namespace ionpilot {

// Processes share the cache without a lock: a file in it appears whole and its bytes never change.

inline constexpr std::uintmax_t max_index_cache_bytes = 20'000'000'000;

/// $XDG_CACHE_HOME/ionpilot, or else ~/.cache/ionpilot. Throws std::system_error if there is neither.
[[nodiscard]] std::filesystem::path index_cache_folder();

/// Names an index after the bytes of its FASTA files, its space, its format and the program's version.
/// Empty if one of the files is not a regular file that can be read.
[[nodiscard]] std::optional<std::string> index_file_name(std::span<const std::filesystem::path> fasta_files,
                                                         const SearchSpace& space);

/// Marks a cached index as just used, and removes those beside it that were used longest ago until all fit in
/// `limit_bytes`. What cannot be changed is left as it is.
void keep_in_cache(const std::filesystem::path& index_file,
                   std::uintmax_t limit_bytes = max_index_cache_bytes);

}  // namespace ionpilot
