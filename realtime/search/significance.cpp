#include "search/significance.h"

#include <algorithm>
#include <cmath>

#include "scoring/tuning.h"

namespace ionpilot {

double Significance::spectrum_p_value() const noexcept {
    return -std::expm1(-e_value);
}

Significance significance_of(float score, std::span<const float> scores, std::uint32_t candidates,
                             std::uint32_t made_up) noexcept {
    const std::size_t k = std::min<std::size_t>(4, scores.size() - 1);
    const double excess = std::max(score - scores[k], 0.01F) / TUNE(theta, 1.8);
    const double expected = -static_cast<double>(k) * std::log1p(-std::exp(-std::min(excess, 600.0)));
    const double p_value = std::min(1.0, expected / (candidates + made_up));
    return {p_value, p_value * candidates};
}

}  // namespace ionpilot
