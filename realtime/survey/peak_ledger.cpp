#include "survey/peak_ledger.h"

#include <algorithm>
#include <cmath>

namespace ionpilot {

PeakLedger::PeakLedger(std::size_t capacity)
    : lookup_(capacity), entries_(capacity + 1), regions_(capacity / region_size + 1) {}

void PeakLedger::assign(Peaks peaks, float tolerance) noexcept {
    constexpr float greatest_intensity = 1e24F;  // Leaves sums and ratios finite.
    constexpr Mz least_region_width = 2;         // One envelope on its own is not a crowd.
    constexpr double least_chance = 0.01;  // Even a sparse scan has adducts and losses at regular steps.
    constexpr float fitting_intensity_evidence = 1;  // A chance peak seldom has the right height too.

    lookup_.assign(peaks, tolerance);
    for (std::size_t i = 0; i < peaks.size(); ++i) {
        const float intensity = std::min(peaks.intensity[i], greatest_intensity);
        entries_[i + 1] = {.intensity = intensity, .unexplained = intensity};
    }
    for (std::size_t first = 0; first < peaks.size(); first += region_size) {
        const std::size_t end = std::min(first + region_size, peaks.size());
        const std::size_t begin = end - std::min(end, region_size);
        float floor = greatest_intensity;
        for (std::size_t i = begin; i < end; ++i) floor = std::min(floor, peaks.intensity[i]);

        const Mz width = std::max(peaks.mz[end - 1] - peaks.mz[begin], least_region_width);
        const double chance = static_cast<double>(end - begin) / width * tolerance * peaks.mz[begin];
        const auto surprise = static_cast<float>(-std::log(std::max(chance, least_chance)));
        regions_[first / region_size] = {.floor = floor,
                                         .match_evidence = surprise + fitting_intensity_evidence};
    }
}

}  // namespace ionpilot
