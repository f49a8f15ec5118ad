#include "confidence/live_confidence.h"

#include <algorithm>
#include <utility>

#include "base/random.h"

namespace ionpilot {

LiveConfidence::LiveConfidence(const FdrFormula& formula, std::size_t protein_count,
                               std::size_t peptide_slots)
    : psm_fdr_(formula),
      further_psm_fdr_(formula),
      peptide_fdr_(formula),
      protein_fdr_(formula),
      peptides_(peptide_slots),
      proteins_(protein_count) {}

LiveQValues LiveConfidence::add(const Evidence& match, double chance) noexcept {
    const Best offered{match.score, static_cast<float>(chance)};
    LiveFdr& psm_fdr = match.further ? further_psm_fdr_ : psm_fdr_;
    psm_fdr.add({match.score, match.decoy_number != 0});
    return {q_value(psm_fdr, offered), peptide_q_value(match, offered), protein_q_value(match, offered)};
}

double LiveConfidence::peptide_q_value(const Evidence& match, const Best& offered) noexcept {
    const bool decoy = match.decoy_number != 0;
    Best& best = peptide_slot(match.sequence_key).best;
    if (best.empty() || offered.score > best.score) {
        if (!best.empty()) peptide_fdr_.remove({best.score, decoy});
        peptide_fdr_.add({offered.score, decoy});
        best = offered;
    }
    return q_value(peptide_fdr_, best);
}

double LiveConfidence::protein_q_value(const Evidence& match, const Best& offered) noexcept {
    ProteinSlot& protein = credited_protein(match);
    if (protein.best.empty() || offered.score > protein.best.score) {
        if (!protein.best.empty()) protein_fdr_.remove({protein.best.score, protein.decoy_number != 0});
        protein_fdr_.add({offered.score, match.decoy_number != 0});
        protein = {offered, match.decoy_number};
    }
    return protein.decoy_number == match.decoy_number ? q_value(protein_fdr_, protein.best) : 1;
}

LiveConfidence::PeptideSlot& LiveConfidence::peptide_slot(std::uint64_t sequence_key) noexcept {
    constexpr std::size_t most_probes = 32;
    const std::uint64_t first = mix_bits(sequence_key) % peptides_.size();
    PeptideSlot* weakest = &peptides_[first];
    for (std::size_t probe = 0; probe < most_probes; ++probe) {
        PeptideSlot& slot = peptides_[(first + probe) % peptides_.size()];
        if (slot.best.empty()) return slot = {sequence_key};
        if (slot.sequence_key == sequence_key) return slot;
        if (slot.best.score < weakest->best.score) weakest = &slot;
    }
    return *weakest = {sequence_key};
}

/// Parsimony, one match at a time: a shared peptide goes to the best of its proteins that is already winning.
LiveConfidence::ProteinSlot& LiveConfidence::credited_protein(const Evidence& match) noexcept {
    constexpr std::size_t most_considered = 256;
    const auto claim = [&](ProteinId id) {
        const ProteinSlot& protein = proteins_[id];
        const bool winning = !protein.best.empty() && protein.decoy_number == match.decoy_number;
        return std::pair(winning, winning ? protein.best.score : 0);
    };
    const auto proteins = match.proteins.first(std::min(match.proteins.size(), most_considered));
    return proteins_[*std::ranges::max_element(proteins, {}, claim)];
}

// A count of decoys says little until it is large, so those still to come are allowed for. As many are
// expected to match this well as there are decoy matches of any score, with one to spare, times the chance.
double LiveConfidence::q_value(const LiveFdr& level, const Best& best) const noexcept {
    return level.q_value(
        best.score, static_cast<double>(psm_fdr_.decoys() + further_psm_fdr_.decoys() + 1) * best.chance);
}

}  // namespace ionpilot
