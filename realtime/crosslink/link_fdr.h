#pragma once

#include <span>
#include <vector>

#include "confidence/fdr_settings.h"
#include "crosslink/link_match.h"

namespace ionpilot {

struct LinkWinner {
    LinkKind kind = LinkKind::within_protein;
    float score = 0;
    int decoys = 0;  ///< Among its distinct peptides.

    /// A peptide linked to itself is one guess and not two, so one such decoy stands for one wrong target.
    [[nodiscard]] static LinkWinner of(const LinkMatch& match) noexcept {
        return {match.kind, match.score,
                match.a.peptide == match.b.peptide ? match.decoys() / 2 : match.decoys()};
    }
};

/// For each, the lowest FDR of any score threshold that accepts it, within its kind. The FDR is (TD - DD) /
/// TT, which for a single peptide is D / T. Equal scores share a q-value.
[[nodiscard]] std::vector<double> link_q_values(std::span<const LinkWinner> winners, FdrEstimator estimator);

}  // namespace ionpilot
