#include "search/significance.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ionpilot {

double spectrum_p_value(double e_value) noexcept {
    return -std::expm1(-e_value);
}

// The highest of many wrong scores thin out exponentially, so the best one's lead over the fourth has a known
// distribution whatever the number of candidates. Only its scale varies from spectrum to spectrum, and that
// follows from how far the next runners are spread and how many peaks there are to match.
// The constants are maximum-likelihood fits to searches of the development spectra against wrong proteomes.
Significance significance_of(float likelihood, std::span<const float> runners, const Spectrum& spectrum,
                             std::uint32_t candidates, std::uint32_t made_up) noexcept {
    constexpr std::size_t anchor = 3;
    constexpr double shape = 2.75;
    const auto pack = runners.subspan(anchor, least_runners - 1 - anchor);
    const double spread = std::accumulate(pack.begin(), pack.end(), 0.0) / static_cast<double>(pack.size()) -
                          runners[least_runners - 1];
    const double scale =
        std::exp(-0.3 + 0.3 * std::log(1 + spread) + 0.32 * std::log(static_cast<double>(spectrum.size())) -
                 (spectrum.low_resolution() ? 0.33 : 0));
    const double lead = std::clamp((likelihood - runners[anchor]) / scale, 0.01, 60.0);
    const double expected = -shape * std::log1p(-std::exp(-lead));
    const double p_value = std::min(1.0, expected / (candidates + made_up));
    return {p_value, p_value * candidates};
}

}  // namespace ionpilot
