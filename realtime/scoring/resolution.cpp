#include "scoring/resolution.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "chemistry/mass.h"
#include "chemistry/residue.h"

namespace ionpilot {
namespace {

/// Fragment spectra are full of peak pairs that differ by an isotope, a small loss or a residue. A
/// high-resolution analyser puts many of them within a few millidaltons; an ion trap scatters them evenly.
bool differences_are_exact(std::span<const Mz> mz) {
    constexpr Mz exact = 0.003;
    constexpr Mz near = 0.15;
    const std::array differences{isotope_step,         ammonia_mass,      water_mass,
                                 carbon_monoxide_mass, residue_mass('L'), residue_mass('E'),
                                 residue_mass('A'),    residue_mass('V')};
    int exact_pairs = 0;
    int near_pairs = 0;
    for (const Mass difference : differences) {
        std::size_t j = 0;
        for (const Mz from : mz) {
            const Mz to = from + difference;
            while (j + 1 < mz.size() && mz[j] + mz[j + 1] < 2 * to) ++j;
            exact_pairs += std::abs(mz[j] - to) < exact;
            near_pairs += std::abs(mz[j] - to) < near;
        }
    }
    return exact_pairs >= 2 && 7 * exact_pairs > near_pairs;
}

/// Masses written with one or two decimals differ by "exact" amounts by chance.
bool is_coarsely_rounded(std::span<const Mz> mz) {
    return std::ranges::all_of(
        mz, [](Mz value) { return std::abs(100 * value - std::rint(100 * value)) < 0.01; });
}

}  // namespace

Tolerance automatic_fragment_tolerance(const Scan& scan) noexcept {
    constexpr Tolerance high = Tolerance::ppm(20);
    constexpr Tolerance low = Tolerance::dalton(0.5);
    constexpr std::size_t most_peaks_examined = 1000;
    switch (scan.header.analyser) {
        case Analyser::orbitrap:
        case Analyser::fticr:
            return high;
        case Analyser::tof:
            return Tolerance::ppm(40);
        case Analyser::ion_trap:
        case Analyser::quadrupole:
            return low;
        case Analyser::unknown:
            break;
    }
    const auto mz = scan.peaks.mz.first(std::min(scan.peaks.size(), most_peaks_examined));
    return !is_coarsely_rounded(mz) && differences_are_exact(mz) ? high : low;
}

}  // namespace ionpilot
