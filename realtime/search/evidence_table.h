#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "chemistry/ion.h"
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

    /// Fills them for peptides of any mass, with the C-terminal ions alone.
    void fold_c_terminal(Charge charge) noexcept;

    [[nodiscard]] const std::uint8_t* cells() const noexcept { return cells_.data(); }
    [[nodiscard]] int cell_shift() const noexcept { return cell_shift_; }
    /// What a bond without evidence costs.
    [[nodiscard]] int bond_cost() const noexcept { return bond_cost_; }

private:
    template <typename T>
    using ByReading = std::array<T, 2 * Spectrum::max_peaks>;

    struct SeriesPair {
        IonSeries c_terminal = IonSeries::y;
        IonSeries n_terminal = IonSeries::b;
    };

    /// What one ion series has added to the cells, so that it can be taken back without touching the rest.
    struct Strokes {
        ByReading<std::int32_t> cell;
        ByReading<std::uint64_t> bytes;
        std::size_t count = 0;
    };

    void read_peaks(const Spectrum& spectrum) noexcept;
    void add_second_readings(const Spectrum& spectrum) noexcept;
    /// Evidence for a bond at `sign * mass + shift`, where `shift` lies between the two given.
    void draw(Strokes& strokes, const ByReading<std::int32_t>& evidence, std::size_t readings, int sign,
              FixedMass low_shift, FixedMass high_shift) noexcept;
    void erase(Strokes& strokes) noexcept;
    void clear() noexcept;

    std::vector<std::uint8_t> cells_;
    int cell_shift_ = 0;
    int bond_cost_ = 0;
    StaticVector<SeriesPair, 2> series_;

    // A reading is a peak taken for a fragment of one charge. Each peak has one, and those of unknown
    // charge have a second, as 2+, which comes after all of the first ones.
    ByReading<FixedMass> mass_{};  ///< Neutral.
    ByReading<FixedMass> reach_{};
    ByReading<std::int32_t> as_c_terminal_{};
    ByReading<std::int32_t> as_n_terminal_{};
    std::size_t first_readings_ = 0;
    std::size_t all_readings_ = 0;

    std::array<Strokes, 2> c_terminal_;  ///< By pair. These do not depend on the precursor's mass.
    std::array<Strokes, 2> n_terminal_;
};

}  // namespace ionpilot
