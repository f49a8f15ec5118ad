#pragma once

#include <cstdint>

#include "base/units.h"
#include "crosslink/linkable_peptides.h"

namespace ionpilot {

/// Each has an FDR of its own, since wrong matches are far commoner among some than others.
enum class LinkKind : std::uint8_t { within_protein, between_proteins, mono_link, loop_link };

struct LinkedChain {
    const Linkable* peptide = nullptr;
    std::uint8_t site = 0;  ///< From 0.
    float score = 0;        ///< The log-likelihood ratio of its own fragments.
};

/// The best linked species for one spectrum. Plain data, so it can cross a queue.
struct LinkMatch {
    LinkKind kind = LinkKind::within_protein;
    LinkedChain a;  ///< Of a pair, the better supported.
    LinkedChain b;  ///< Of a loop link only the site is set, and of a mono-link nothing.
    Charge charge = 0;
    Mz precursor_mz = 0;  ///< The measured monoisotope, after any correction of its isotope.
    float error_ppm = 0;
    Mass linker_mass =
        0;  ///< What the linker adds. For a mono-link that includes the water or ammonia at its far end.
    float score = 0;  ///< Higher is better, within a kind.

    [[nodiscard]] bool is_pair() const noexcept { return b.peptide != nullptr; }
    [[nodiscard]] int decoys() const noexcept {
        return int{a.peptide->decoy} + int{is_pair() && b.peptide->decoy};
    }
};

}  // namespace ionpilot
