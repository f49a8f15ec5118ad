#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "index/index_layout.h"
#include "scoring/spectrum.h"

namespace ionpilot {

/// A spectrum folded onto one axis: the mass of the residues on the C-terminal side of a bond. A peak speaks
/// for the bond that would give it as a y ion and, given the precursor's mass, for the one that would give it
/// as a b ion, at each charge. A cell holds the summed evidence. One for each thread.
class EvidenceTable {
public:
    /// Evidence is a log-likelihood ratio in these steps.
    static constexpr float steps_per_unit = 5;

    EvidenceTable();

    /// Weighs the spectrum's peaks. Call it before `fold`.
    void load(const Spectrum& spectrum) noexcept;

    /// The widest window of peptide masses that one `fold` can serve.
    [[nodiscard]] FixedMass widest_window() const noexcept { return 4 << cell_shift_; }

    /// Fills the cells for peptides whose residues weigh from `low` to `high`.
    void fold(FixedMass low, FixedMass high, Charge charge) noexcept;

    [[nodiscard]] const std::uint8_t* cells() const noexcept { return cells_.data(); }
    [[nodiscard]] int cell_shift() const noexcept { return cell_shift_; }
    /// What a bond without evidence costs.
    [[nodiscard]] int bond_cost() const noexcept { return bond_cost_; }

private:
    /// A peak read as a fragment of one charge.
    struct Reading {
        FixedMass mass;  ///< Neutral.
        FixedMass reach;
        std::uint8_t as_c_terminal;
        std::uint8_t as_n_terminal;
    };
    static constexpr std::size_t max_readings = 2 * Spectrum::max_peaks;

    void fold_series(FixedMass c_offset, FixedMass n_offset, FixedMass low, FixedMass high,
                     std::size_t readings) noexcept;
    void add(FixedMass from, FixedMass to, std::uint8_t evidence) noexcept;

    std::vector<std::uint8_t> cells_;
    int cell_shift_ = 0;
    int bond_cost_ = 0;
    Activation activation_ = Activation::unknown;

    /// First those that any precursor allows, then guesses that a peak of unknown charge is 2+.
    std::array<Reading, max_readings> readings_;
    std::size_t plain_readings_ = 0;
    std::size_t all_readings_ = 0;

    /// Where cells were added to, so that clearing need not touch the rest.
    std::array<std::uint32_t, 4 * max_readings> touched_;
    std::size_t touched_count_ = 0;
};

}  // namespace ionpilot
