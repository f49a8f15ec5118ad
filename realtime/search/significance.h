#pragma once

#include <cstdint>
#include <span>

#include "scoring/spectrum.h"

namespace ionpilot {

struct Significance {
    double p_value = 1;  ///< The chance that one wrong candidate scores as well.
    double e_value = 0;  ///< How many of the spectrum's wrong candidates are expected to.
};

/// The chance that any wrong candidate scores as well. Uniform from 0 to 1 when the best match is wrong.
[[nodiscard]] double spectrum_p_value(double e_value) noexcept;

/// A search scores at least this many peptides exactly, making up wrong ones if the index has too few.
inline constexpr std::size_t least_runners = 12;

/// Judges a likelihood by those of the search's best distinct peptides, which descend and are taken to be
/// wrong from the fourth on. `made_up` of them were not among the `candidates`.
[[nodiscard]] Significance significance_of(float likelihood, std::span<const float> runners,
                                           const Spectrum& spectrum, std::uint32_t candidates,
                                           std::uint32_t made_up) noexcept;

}  // namespace ionpilot
