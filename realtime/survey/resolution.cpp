#include "survey/resolution.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "chemistry/averagine.h"

namespace ionpilot {
namespace {

/// At high resolution, many neighbouring centroids are closer than a trap could part, or are a precise
/// isotope step apart. A trap's come within these limits by accident, under a tenth of the time.
bool gaps_are_coarse(Peaks centroids) noexcept {
    constexpr std::size_t least_gaps = 30;
    constexpr std::size_t sample = 256;
    constexpr Mz unresolved = 0.08;
    constexpr Mz precise = 0.005;
    constexpr Mz widest = 1.5;

    std::size_t gaps = 0;
    std::size_t fine = 0;
    for (std::size_t i = 1; i < centroids.size(); i += centroids.size() / sample + 1) {
        const Mz gap = centroids.mz[i] - centroids.mz[i - 1];
        const double charge = std::round(averagine_step / std::clamp(gap, unresolved, widest));
        const bool is_step = std::abs(gap - averagine_step / charge) < precise;
        gaps += static_cast<std::size_t>(gap < widest);
        fine += static_cast<std::size_t>(gap < unresolved) | static_cast<std::size_t>(is_step);
    }
    return gaps >= least_gaps && fine * 6 < gaps;
}

}  // namespace

bool is_low_resolution(const ScanHeader& header, Peaks centroids) noexcept {
    constexpr float least_resolving_power = 5000;
    if (header.analyser == Analyser::ion_trap || header.analyser == Analyser::quadrupole) return true;
    if (header.analyser != Analyser::unknown) return false;
    return header.resolution < least_resolving_power && gaps_are_coarse(centroids);
}

}  // namespace ionpilot
