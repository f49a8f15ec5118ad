#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "scoring/fragment_model.h"
#include "scoring/spectrum.h"

namespace ionpilot {

/// Room for every channel at every bond, and for a vector's overhang.
template <typename T>
struct alignas(64) IonColumn : std::array<T, (Bonds::capacity + 1) * channel_count> {};

/// A bond times `channel_count`, plus a channel.
using IonId = std::int32_t;

[[nodiscard]] constexpr std::size_t bond_of(IonId ion) noexcept {
    return static_cast<std::size_t>(ion) / channel_count;
}
[[nodiscard]] constexpr std::size_t channel_of(IonId ion) noexcept {
    return static_cast<std::size_t>(ion) % channel_count;
}

/// An ion that a library has seen after collisions.
struct ObservedIon {
    static constexpr float whole = 65'535;

    std::uint16_t id = 0;     ///< An IonId.
    std::uint16_t parts = 0;  ///< Of the square-root intensity of all that it has seen.

    [[nodiscard]] float share() const noexcept { return static_cast<float>(parts) / whole; }
};

/// The ions of one peptide that are worth looking for in one spectrum, in order of id.
struct PredictedIons {
    /// Fainter ions are neither looked for nor missed.
    static constexpr float least_log_share = -6.5F;

    IonColumn<IonId> id;
    IonColumn<float> mz;
    /// Shares add up to 1 over all the ions in the spectrum's range, the faint ones included.
    IonColumn<float> log_share;
    std::size_t size = 0;
};

/// Those of them that have a peak within tolerance, in the same order.
struct MatchedIons {
    IonColumn<IonId> id;
    IonColumn<std::int32_t> peak;  ///< The nearest.
    IonColumn<float> log_share;
    IonColumn<float> error;  ///< The peak's m/z less the ion's.
    IonColumn<float> gain;   ///< See RankModel::gain.
    std::size_t size = 0;
};

/// Returns the log-likelihood ratio that the peptide would have if no ion were matched. The spectrum has
/// peaks. Any `observed` ions get most of the predicted intensity. It uses the widest vectors that the CPU
/// has, and gives the same bits with any.
float match_ions(const FragmentModel& model, const Bonds& bonds, Charge charge, const Spectrum& spectrum,
                 std::span<const ObservedIon> observed, PredictedIons& predicted,
                 MatchedIons& matched) noexcept;

}  // namespace ionpilot
