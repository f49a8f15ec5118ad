#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "confidence/assessment.h"
#include "confidence/identification.h"
#include "confidence/live_fdr.h"

namespace ionpilot {

/// The q-values of each match, its peptide and its protein as they stand when it arrives. Only the
/// constructor allocates, and the time for a match does not grow with the run. For one thread.
class LiveConfidence {
public:
    static constexpr std::size_t default_peptide_slots = std::size_t{1} << 19;

    /// Each peptide slot takes 16 bytes. As they run out, peptides with low scores are forgotten, targets and
    /// decoys alike, and counted anew if they come again.
    LiveConfidence(const FdrFormula& formula, std::size_t protein_count,
                   std::size_t peptide_slots = default_peptide_slots);

    /// `chance` is the match's spectrum_p_value.
    LiveQValues add(const Evidence& match, double chance) noexcept;

private:
    /// The best match so far of a peptide or a protein.
    struct Best {
        float score = 0;
        float chance = -1;  ///< Negative before there is one.

        [[nodiscard]] bool empty() const noexcept { return chance < 0; }
    };
    struct PeptideSlot {
        std::uint64_t sequence_key = 0;
        Best best;
    };
    struct ProteinSlot {
        Best best;
        std::uint8_t decoy_number = 0;  ///< Which of the protein and its twins is winning.
    };

    [[nodiscard]] double peptide_q_value(const Evidence& match, const Best& offered) noexcept;
    [[nodiscard]] double protein_q_value(const Evidence& match, const Best& offered) noexcept;
    [[nodiscard]] PeptideSlot& peptide_slot(std::uint64_t sequence_key) noexcept;
    [[nodiscard]] ProteinSlot& credited_protein(const Evidence& match) noexcept;
    [[nodiscard]] double q_value(const LiveFdr& level, const Best& best) const noexcept;

    LiveFdr psm_fdr_;
    LiveFdr further_psm_fdr_;
    LiveFdr peptide_fdr_;
    LiveFdr protein_fdr_;
    std::vector<PeptideSlot> peptides_;
    std::vector<ProteinSlot> proteins_;
};

}  // namespace ionpilot
