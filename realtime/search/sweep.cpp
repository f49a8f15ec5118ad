#include "search/sweep.h"

#include <algorithm>

namespace ionpilot {

std::uint32_t run_scalar_sweep(const Sweep& sweep, Shortlist& shortlist) noexcept {
    const PeptideIndex& index = sweep.index;
    const BlockRange blocks = index.blocks_between(sweep.low, sweep.high);
    const auto end = std::min<std::uint64_t>(blocks.end * block_lanes, index.form_count());
    std::uint32_t targets = 0;
    for (FormId form = blocks.begin * block_lanes; form < end; ++form) {
        const Peptide target = index.form(form);
        FixedMass mass = 0;
        for (const ResidueCode code : target) mass += index.masses()[code];
        if (mass < sweep.low || mass > sweep.high) continue;
        ++targets;
        for (int order = 0; order < index.decoy_orders().count(); ++order) {
            const Peptide peptide = index.decoy_orders().apply(order, target);
            int score = sweep.prior;
            FixedMass suffix = 0;
            for (std::size_t i = peptide.size() - 1; i > 0; --i) {
                suffix += index.masses()[peptide[i]];
                score += sweep.evidence[suffix >> sweep.cell_shift] - sweep.bond_cost;
            }
            const auto tie = static_cast<int>((form * tie_form_factor + order * tie_order_factor) >> 24);
            offer_form(sweep, form, order, mass, score * 256 + tie, shortlist);
        }
    }
    return targets;
}

}  // namespace ionpilot
