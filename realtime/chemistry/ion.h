#pragma once

#include <cstdint>

#include "chemistry/mass.h"

namespace ionpilot {

enum class IonSeries : std::uint8_t { a, b, c, y, z_dot };
enum class NeutralLoss : std::uint8_t { none, water, ammonia, phosphate };

/// One kind of fragment, which every peptide bond can give.
struct IonChannel {
    IonSeries series = IonSeries::b;
    Charge charge = 1;
    NeutralLoss loss = NeutralLoss::none;
    int hydrogens = 0;  ///< Atoms gained from, or lost to, the other fragment after electron transfer.

    [[nodiscard]] constexpr bool holds_n_terminus() const noexcept { return series < IonSeries::y; }

    /// Neither a loss nor a side product: what the classic scores count.
    [[nodiscard]] constexpr bool is_backbone() const noexcept {
        return series != IonSeries::a && loss == NeutralLoss::none && hydrogens == 0;
    }

    /// What the neutral fragment weighs beyond its residues.
    [[nodiscard]] constexpr Mass offset() const noexcept {
        constexpr Mass of_series[] = {-carbon_monoxide_mass, 0, ammonia_mass, water_mass,
                                      water_mass - amino_radical_mass};
        constexpr Mass of_loss[] = {0, water_mass, ammonia_mass, phosphoric_acid_mass};
        return of_series[static_cast<int>(series)] - of_loss[static_cast<int>(loss)] +
               hydrogens * hydrogen_mass;
    }

    [[nodiscard]] constexpr Mz mz(Mass residues) const noexcept { return mz_of(residues + offset(), charge); }
};

}  // namespace ionpilot
