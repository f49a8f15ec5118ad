#pragma once

#include <cstdint>
#include <span>

namespace ionpilot {

struct Significance {
    double p_value = 1;  ///< The chance that one wrong candidate scores as well.
    double e_value = 0;  ///< How many of the spectrum's wrong candidates are expected to.

    /// The chance that any of them does. Uniform from 0 to 1 when the best match is wrong.
    [[nodiscard]] double spectrum_p_value() const noexcept;
};

/// A search scores at least this many peptides exactly, making up wrong ones if the index has too few.
inline constexpr std::size_t least_scores_for_significance = 8;

/// `scores` are the likelihoods of the best distinct peptides, descending. `made_up` of them were not
/// among the `candidates`.
[[nodiscard]] Significance significance_of(float score, std::span<const float> scores,
                                           std::uint32_t candidates, std::uint32_t made_up) noexcept;

}  // namespace ionpilot
