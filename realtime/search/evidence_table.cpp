#include "search/evidence_table.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "index/search_space.h"
#include "scoring/rank_model.h"

namespace ionpilot {
namespace {

constexpr int finest_cell_shift = fixed_mass_bits - 6;
constexpr float fixed_per_dalton = 1 << fixed_mass_bits;
constexpr auto heaviest_suffix = static_cast<FixedMass>(max_peptide_mass * fixed_per_dalton);

/// Low enough that eight peaks in one cell cannot carry into the next.
constexpr int most_evidence = 31;

/// The logs of the shares that a fragment model typically gives an ion from each end.
struct TypicalShares {
    float c_terminal;
    float n_terminal;
};

TypicalShares typical_shares(Activation activation) {
    const bool beam = activation == Activation::hcd || activation == Activation::unknown;
    return beam ? TypicalShares{-3.0F, -4.2F} : TypicalShares{-3.3F, -3.7F};
}

void add_to_cells(std::uint8_t* first, std::uint64_t bytes) {
    std::uint64_t held = 0;
    std::memcpy(&held, first, sizeof held);
    held += bytes;
    std::memcpy(first, &held, sizeof held);
}

}  // namespace

EvidenceTable::EvidenceTable() : cells_((heaviest_suffix >> finest_cell_shift) + 16) {}

void EvidenceTable::clear() noexcept {
    std::uint8_t* const cells = cells_.data();
    for (Strokes* strokes : {&c_terminal_[0], &c_terminal_[1], &n_terminal_[0], &n_terminal_[1]}) {
        for (const std::int32_t cell : std::span(strokes->cell).first(strokes->count))
            std::memset(cells + cell, 0, 8);
        strokes->count = 0;
    }
}

void EvidenceTable::load(const Spectrum& spectrum) noexcept {
    clear();
    const Activation activation = spectrum.activation();
    series_.clear();
    if (activation != Activation::etd && activation != Activation::ecd)
        series_.push_back({IonSeries::y, IonSeries::b});
    if (series_.empty() || activation == Activation::ethcd)
        series_.push_back({IonSeries::z_dot, IonSeries::c});
    const auto half_tolerance =
        static_cast<std::uint32_t>(0.5F * spectrum.tolerance_at(1000) * fixed_per_dalton);
    cell_shift_ =
        std::max(finest_cell_shift, static_cast<int>(std::bit_width(std::max(half_tolerance, 1U) - 1)));
    bond_cost_ = spectrum.low_resolution() ? 5 : 3;

    read_peaks(spectrum);
    add_second_readings(spectrum);
}

void EvidenceTable::read_peaks(const Spectrum& spectrum) noexcept {
    const auto cell_width = static_cast<float>(1 << cell_shift_) / fixed_per_dalton;
    const float reach_share = std::min(1.0F, 3 * spectrum.error_spread());
    std::array<float, Spectrum::max_peaks> log_closeness;
    const std::size_t peaks = first_readings_ = spectrum.size();
    for (std::size_t i = 0; i < peaks; ++i) {
        const float mz = spectrum.mz()[i];
        const float reach = reach_share * spectrum.tolerance_at(mz);
        const auto z = static_cast<float>(std::max(spectrum.charge()[i], 1));
        const float mass =
            std::min(z * (mz - static_cast<float>(proton_mass)), static_cast<float>(max_peptide_mass));
        mass_[i] = static_cast<FixedMass>(mass * fixed_per_dalton);
        reach_[i] = static_cast<FixedMass>(z * reach * fixed_per_dalton);
        log_closeness[i] = -fast_log(2 * reach + cell_width) - spectrum.log_density()[i];
    }
    const RankModel ranks(spectrum);
    const auto weigh = [&](float log_share, ByReading<std::int32_t>& evidence) {
        for (std::size_t i = 0; i < peaks; ++i) {
            const float gain = ranks.gain(spectrum.log_rank()[i], log_share, log_closeness[i]);
            evidence[i] = std::min(static_cast<std::int32_t>(steps_per_unit * gain), most_evidence);
        }
    };
    const TypicalShares shares = typical_shares(spectrum.activation());
    weigh(shares.c_terminal, as_c_terminal_);
    weigh(shares.n_terminal, as_n_terminal_);
}

void EvidenceTable::add_second_readings(const Spectrum& spectrum) noexcept {
    std::size_t next = first_readings_;
    for (std::size_t i = 0; i < first_readings_; ++i) {
        mass_[next] = 2 * std::min(mass_[i], heaviest_suffix / 2);
        reach_[next] = 2 * reach_[i];
        as_c_terminal_[next] = 5 * as_c_terminal_[i] / 8;
        as_n_terminal_[next] = 5 * as_n_terminal_[i] / 8;
        next += spectrum.charge()[i] == 0 ? 1 : 0;
    }
    all_readings_ = next;
}

void EvidenceTable::fold_c_terminal(Charge charge) noexcept {
    const std::size_t readings = charge > 2 ? all_readings_ : first_readings_;
    // Strokes are erased in the reverse of the order they were drawn in, which undoes even an overflow.
    const bool redraw = c_terminal_[0].count != readings;
    for (std::size_t i = series_.size(); i-- > 0;) erase(n_terminal_[i]);
    for (std::size_t i = series_.size(); redraw && i-- > 0;) erase(c_terminal_[i]);
    for (std::size_t i = 0; redraw && i < series_.size(); ++i) {
        const FixedMass offset = to_fixed(IonChannel{series_[i].c_terminal}.offset());
        draw(c_terminal_[i], as_c_terminal_, readings, 1, -offset, -offset);
    }
}

void EvidenceTable::fold(FixedMass low, FixedMass high, Charge charge) noexcept {
    fold_c_terminal(charge);
    for (std::size_t i = 0; i < series_.size(); ++i) {
        const FixedMass offset = to_fixed(IonChannel{series_[i].n_terminal}.offset());
        draw(n_terminal_[i], as_n_terminal_, c_terminal_[i].count, -1, low + offset, high + offset);
    }
}

/// One store covers eight cells. A wider range, which only heavy fragments have, keeps its middle eight.
void EvidenceTable::draw(Strokes& strokes, const ByReading<std::int32_t>& evidence, std::size_t readings,
                         int sign, FixedMass low_shift, FixedMass high_shift) noexcept {
    constexpr std::uint64_t every_byte = 0x0101010101010101;
    const int shift = cell_shift_;
    const int flip = sign < 0 ? -1 : 0;
    ByReading<std::int32_t> unused_bits;
#pragma omp simd
    for (std::size_t i = 0; i < readings; ++i) {
        const FixedMass mass = (mass_[i] ^ flip) - flip;
        const int first = (mass + low_shift - reach_[i]) >> shift;
        const int span = ((mass + high_shift + reach_[i]) >> shift) - first;
        const int excess = std::max(span - 7, 0);
        // Peaks too heavy for the precursor pile up in the first cells, below any residue's mass.
        strokes.cell[i] = std::min(std::max(first + (excess >> 1), 0), heaviest_suffix >> shift);
        unused_bits[i] = 56 - 8 * (span - excess);
    }
    std::uint8_t* const cells = cells_.data();
    for (std::size_t i = 0; i < readings; ++i) {
        strokes.bytes[i] = static_cast<std::uint64_t>(evidence[i]) * (every_byte >> unused_bits[i]);
        add_to_cells(cells + strokes.cell[i], strokes.bytes[i]);
    }
    strokes.count = readings;
}

void EvidenceTable::erase(Strokes& strokes) noexcept {
    std::uint8_t* const cells = cells_.data();
    for (std::size_t i = strokes.count; i-- > 0;) add_to_cells(cells + strokes.cell[i], -strokes.bytes[i]);
    strokes.count = 0;
}

}  // namespace ionpilot
