#include "search/evidence_table.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "chemistry/ion.h"
#include "index/search_space.h"
#include "scoring/rank_model.h"

namespace ionpilot {
namespace {

constexpr int finest_cell_shift = fixed_mass_bits - 6;
constexpr float fixed_per_dalton = 1 << fixed_mass_bits;
constexpr auto heaviest_suffix = static_cast<FixedMass>(max_peptide_mass * fixed_per_dalton);

/// Low enough that eight peaks in one cell cannot carry into the next.
constexpr float most_evidence = 31;

/// The logs of the shares that a fragment model typically gives an ion from each end.
struct TypicalShares {
    float c_terminal;
    float n_terminal;
};

TypicalShares typical_shares(Activation activation) {
    const bool beam = activation == Activation::hcd || activation == Activation::unknown;
    return beam ? TypicalShares{-3.0F, -4.2F} : TypicalShares{-3.3F, -3.7F};
}

}  // namespace

EvidenceTable::EvidenceTable() : cells_((heaviest_suffix >> finest_cell_shift) + 16) {}

void EvidenceTable::load(const Spectrum& spectrum) noexcept {
    const auto cell = static_cast<std::uint32_t>(0.5F * spectrum.tolerance_at(1000) * fixed_per_dalton);
    cell_shift_ = std::max(finest_cell_shift, static_cast<int>(std::bit_width(cell - 1)));
    activation_ = spectrum.activation();
    bond_cost_ = static_cast<int>(steps_per_unit * (spectrum.low_resolution() ? 1.0F : 0.6F));

    const RankModel ranks = RankModel::of(spectrum);
    const TypicalShares shares = typical_shares(activation_);
    const float log_peaks = fast_log(static_cast<float>(spectrum.peaks().size()));
    const auto cell_width = static_cast<float>(1 << cell_shift_) / fixed_per_dalton;
    const float reach_share = std::min(1.0F, 3 * spectrum.error_spread());
    const auto steps = [](float gain) {
        return static_cast<std::uint8_t>(std::min(steps_per_unit * gain, most_evidence));
    };
    const auto reading = [&](const Spectrum::Peak& peak, Charge charge, float as_c, float as_n) {
        const auto z = static_cast<float>(charge);
        const float mass =
            std::min(z * (peak.mz - static_cast<float>(proton_mass)), static_cast<float>(max_peptide_mass));
        return Reading{
            static_cast<FixedMass>(mass * fixed_per_dalton),
            static_cast<FixedMass>(z * reach_share * spectrum.tolerance_at(peak.mz) * fixed_per_dalton),
            steps(as_c), steps(as_n)};
    };
    plain_readings_ = 0;
    all_readings_ = spectrum.peaks().size();
    for (const Spectrum::Peak& peak : spectrum.peaks()) {
        const float log_closeness = -fast_log(2 * reach_share * spectrum.tolerance_at(peak.mz) + cell_width);
        const float as_c = ranks.gain(peak, log_peaks, shares.c_terminal, log_closeness);
        const float as_n = ranks.gain(peak, log_peaks, shares.n_terminal, log_closeness);
        readings_[plain_readings_++] = reading(peak, std::max(peak.charge, 1), as_c, as_n);
        if (peak.charge == 0) readings_[all_readings_++] = reading(peak, 2, 0.6F * as_c, 0.6F * as_n);
    }
}

void EvidenceTable::fold(FixedMass low, FixedMass high, Charge charge) noexcept {
    for (std::size_t i = 0; i < touched_count_; ++i)
        std::memset(&cells_[touched_[i]], 0, sizeof(std::uint64_t));
    touched_count_ = 0;

    const auto fold_pair = [&](IonSeries c_terminal, IonSeries n_terminal) {
        fold_series(to_fixed(IonChannel{c_terminal}.offset()), to_fixed(IonChannel{n_terminal}.offset()), low,
                    high, charge > 2 ? all_readings_ : plain_readings_);
    };
    const bool by_electron_alone = activation_ == Activation::etd || activation_ == Activation::ecd;
    if (!by_electron_alone) fold_pair(IonSeries::y, IonSeries::b);
    if (by_electron_alone || activation_ == Activation::ethcd) fold_pair(IonSeries::z_dot, IonSeries::c);
}

void EvidenceTable::fold_series(FixedMass c_offset, FixedMass n_offset, FixedMass low, FixedMass high,
                                std::size_t readings) noexcept {
    for (const Reading& reading : std::span(readings_).first(readings)) {
        const FixedMass suffix = reading.mass - c_offset;
        const FixedMass prefix = reading.mass - n_offset;
        add(suffix - reading.reach, suffix + reading.reach, reading.as_c_terminal);
        add(low - prefix - reading.reach, high - prefix + reading.reach, reading.as_n_terminal);
    }
}

/// One store covers eight cells. A wider range, which only heavy fragments have, keeps its middle eight.
void EvidenceTable::add(FixedMass from, FixedMass to, std::uint8_t evidence) noexcept {
    constexpr std::uint64_t every_byte = 0x0101010101010101;
    const int last = std::clamp(to, 0, heaviest_suffix) >> cell_shift_;
    const int span = last - (std::clamp(from, 0, heaviest_suffix) >> cell_shift_);
    const int excess = std::max(span - 7, 0);
    const auto first = static_cast<std::uint32_t>(last - span + excess / 2);
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, &cells_[first], sizeof bytes);
    bytes += evidence * (every_byte >> (56 - 8 * (span - excess)));
    std::memcpy(&cells_[first], &bytes, sizeof bytes);
    touched_[touched_count_++] = first;
}

}  // namespace ionpilot
