#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>

#include "survey/envelope.h"
#include "survey/intensity_level.h"
#include "survey/pattern_table.h"
#include "survey/peak_ledger.h"

namespace ionpilot {

inline constexpr auto rung_spacings = [] {
    std::array<float, max_envelope_charge + 1> by_charge{};
    for (Charge z = 1; z <= max_envelope_charge; ++z) by_charge[z] = static_cast<float>(averagine_step / z);
    return by_charge;
}();

/// The places where a seed's fellow isotopes would lie at one charge. The seed is rung 0.
struct Ladder {
    PeakNumber seed = no_peak;
    float seed_mz = 0;
    Charge charge = 0;

    [[nodiscard]] float mz(int rung) const noexcept {
        return seed_mz + static_cast<float>(rung) * rung_spacings[charge];
    }
    [[nodiscard]] std::uint8_t owner_bit() const noexcept {
        return static_cast<std::uint8_t>(1 << (charge - 1));
    }
    /// Near enough to choose a pattern by.
    [[nodiscard]] float mass() const noexcept { return seed_mz * static_cast<float>(charge); }
};

/// Whether there is a peak one step above the seed, with intensity that no envelope has explained.
[[nodiscard]] inline bool next_rung_is_free(const Ladder& ladder, const PeakLedger& ledger) noexcept {
    return ledger[ledger.find(ladder.mz(1))].unexplained > 0;
}

/// Which isotope a ladder's seed is.
struct Alignment {
    int seed_isotope = 0;
    float evidence = 0;  ///< The log odds of this envelope against a coincidence of unrelated peaks.
};

/// The likeliest alignment of averagine with what is unexplained on a ladder.
[[nodiscard]] Alignment align(const Ladder& ladder, const PeakLedger& ledger,
                              const ExpectedPattern& pattern) noexcept;

/// How much of a peak is an envelope's own: all, unless it is more than composition and noise could make of
/// what averagine expects there. `rung` counts from the peak that the expectation was scaled to.
[[nodiscard]] inline float own_intensity(float observed, float expected, int rung, float noise) noexcept {
    const float allowance = expected * (1.6F + 0.3F * static_cast<float>(std::abs(rung))) + noise;
    return either(observed > allowance, expected, observed);
}

}  // namespace ionpilot
