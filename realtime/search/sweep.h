#pragma once

#include <cstdint>

#include "index/peptide_index.h"
#include "search/shortlist.h"

namespace ionpilot {

/// The first, rough scoring of every form in a mass window and of its decoys. A bond costs one look-up:
/// the mass of the residues on its C-terminal side indexes a table of the evidence for a break there.
struct Sweep {
    const PeptideIndex& index;
    FixedMass low = 0;  ///< Of the residues, inclusive.
    FixedMass high = 0;
    /// A cell for every mass that the index can hold, and three bytes more.
    const std::uint8_t* evidence = nullptr;
    int cell_shift = 0;  ///< A FixedMass shifted right by this is its cell.
    int bond_cost = 0;   ///< Taken off for each bond.
    int prior = 0;       ///< Added to each score.
    std::uint8_t hypothesis = 0;
};

inline constexpr std::uint32_t tie_form_factor = 0x9e3779b1;
inline constexpr std::uint32_t tie_order_factor = 0x85ebca6b;

/// Offers the candidates to the shortlist and returns how many target forms the window holds.
/// It uses the widest vectors that the CPU has.
std::uint32_t run_sweep(const Sweep& sweep, Shortlist& shortlist) noexcept;

/// The same one form at a time, as a reference.
std::uint32_t run_scalar_sweep(const Sweep& sweep, Shortlist& shortlist) noexcept;

/// The name of the instruction set that `run_sweep` uses here, such as "AVX2".
[[nodiscard]] const char* simd_target_name() noexcept;

/// Passes over decoys that spell a target.
inline void offer_form(const Sweep& sweep, FormId form, int order, FixedMass mass, std::int32_t key,
                       Shortlist& shortlist) noexcept {
    const FormTag tag = sweep.index.tag(form);
    if ((tag.void_decoys << 1 >> order & 1) != 0) return;
    shortlist.offer({key, form, mass, tag.protein_set, static_cast<std::uint8_t>(order), sweep.hypothesis});
}

}  // namespace ionpilot
