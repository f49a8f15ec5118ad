#pragma once

#include <array>
#include <cstdint>

#include "scoring/fragment_model.h"
#include "scoring/rank_model.h"
#include "scoring/spectrum.h"

namespace ionpilot {

/// Every channel at every bond of one peptide, set beside one spectrum.
struct Prediction {
    /// Fainter ions are neither looked for nor missed.
    static constexpr float least_log_share = -7;

    std::size_t bonds = 0;
    std::array<ChannelRow, Bonds::capacity> mz;
    /// Shares add up to 1 over the ions in the spectrum's range. The others have next to none.
    std::array<ChannelRow, Bonds::capacity> log_share;
    /// A bit for each channel whose ion may have a peak within tolerance. Zero up to the next fourth bond.
    std::array<std::uint16_t, Bonds::capacity + 1> near_a_peak;
    /// The log-likelihood if none of the ions were seen.
    float log_all_missing = 0;
};

/// Gives the same bits on every CPU. The spectrum has peaks.
void predict_ions(const FragmentModel& model, const Bonds& bonds, Charge charge, const Spectrum& spectrum,
                  Prediction& prediction) noexcept;

}  // namespace ionpilot
