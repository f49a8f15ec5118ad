#pragma once

#include <cstddef>
#include <filesystem>
#include <span>

#include "acquisition/targeted/targeted_settings.h"

namespace ionpilot {

/// How many of the targets a simulated run's truth.tsv shows as fragmented: at the target's charge, within
/// 10 ppm, with its sequence if it has one, and with at least a fifth of the share of the scan's main
/// peptide. Throws InputError.
[[nodiscard]] std::size_t count_fragmented_targets(const std::filesystem::path& truth,
                                                   std::span<const ListedPrecursor> targets);

}  // namespace ionpilot
