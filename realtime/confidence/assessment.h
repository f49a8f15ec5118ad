#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "confidence/identification.h"
#include "confidence/protein_inference.h"
#include "confidence/q_values.h"

namespace ionpilot {

/// What the statistics need of one match. The fields are those of a Match.
struct Evidence {
    std::uint64_t sequence_key = 0;
    std::span<const ProteinId> proteins;
    float score = 0;
    std::uint8_t decoy_number = 0;
    bool further = false;  ///< Not its spectrum's first. These matches have an FDR of their own.
};

[[nodiscard]] inline Evidence evidence_of(const Match& match, const PeptideIndex& index,
                                          int rank = 1) noexcept {
    return {match.sequence_key, index.proteins(match.protein_set), match.score, match.decoy_number, rank > 1};
}

/// A sequence, whatever its modifications and charge, scored by its best match.
struct AssessedPeptide {
    std::uint32_t best_psm = 0;
    std::uint32_t psm_count = 0;
    double q_value = 1;
};

struct AssessedGroup {
    ProteinGroup group;  ///< Its peptides are positions in Assessment::peptides.
    std::uint8_t decoy_number = 0;
    float score = 0;  ///< That of its best unique peptide.
    double q_value = 1;
};

/// Error rates at all three levels.
struct Assessment {
    std::vector<double> psm_q_values;         ///< In the order of the evidence.
    std::vector<std::uint32_t> psm_peptides;  ///< Likewise; positions in `peptides`.
    std::vector<AssessedPeptide> peptides;    ///< By falling score.
    /// By falling score. Inferred from the peptides within the threshold, and without the groups that lost to
    /// a twin: a protein and its decoy twins compete, as a spectrum's candidates do.
    std::vector<AssessedGroup> proteins;
    IdentificationCounts accepted;
};

[[nodiscard]] Assessment assess(std::span<const Evidence> psms, const FdrSettings& fdr,
                                int decoys_per_target);

}  // namespace ionpilot
