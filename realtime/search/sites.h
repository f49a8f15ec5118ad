#pragma once

#include "base/static_vector.h"
#include "index/search_space.h"
#include "scoring/likelihood.h"

namespace ionpilot {

struct SiteProbability {
    std::uint8_t position = 0;  ///< From 0.
    float probability = 0;
};

struct Placement {
    Peptide peptide;
    /// For each phosphate of `peptide`, the chance that its residue is phosphorylated.
    StaticVector<SiteProbability, max_mods_per_peptide> phosphosites;
};

/// Moves a peptide's variable side-chain modifications to where they explain the spectrum best.
/// Arrangements are explored best first, one move at a time, up to a fixed number.
[[nodiscard]] Placement place_modifications(const Peptide& peptide, Charge charge, const Spectrum& spectrum,
                                            const Alphabet& alphabet, Annotator& annotator) noexcept;

}  // namespace ionpilot
