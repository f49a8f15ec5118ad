#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <vector>

#include "acquisition/targeted/targeted_settings.h"
#include "simulator/physics/ion_source.h"

namespace ionpilot {

// An ion is a target's if it has its charge, its m/z within 10 ppm, and its sequence if it has one.

/// For each target, whether a peptide ion of its own has its apex within a run of `gradient_s`.
[[nodiscard]] std::vector<bool> find_eluting_targets(std::span<const ListedPrecursor> targets,
                                                     std::span<const simulator::Ion> ions,
                                                     std::span<const simulator::Analyte> analytes,
                                                     Seconds gradient_s);

/// A target is fragmented when its ion has at least a fifth of the share of some scan's main peptide.
struct TargetScore {
    std::size_t listed = 0;
    std::size_t fragmented = 0;
    std::size_t eluting = 0;
    std::size_t eluting_and_fragmented = 0;
};

/// Reads a simulated run's truth.tsv. `eluting` has an element for each target. Throws InputError.
[[nodiscard]] TargetScore score_targets(const std::filesystem::path& truth,
                                        std::span<const ListedPrecursor> targets,
                                        const std::vector<bool>& eluting);

}  // namespace ionpilot
