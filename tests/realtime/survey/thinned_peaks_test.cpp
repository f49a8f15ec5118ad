#include "survey/thinned_peaks.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "base/random.h"

namespace ionpilot {
namespace {

/// The intensities in each stretch, strongest first.
std::map<int, std::vector<float>> by_stretch(Peaks peaks) {
    std::map<int, std::vector<float>> stretches;
    for (std::size_t i = 0; i < peaks.size(); ++i) {
        stretches[static_cast<int>(peaks.mz[i] / ThinnedPeaks::stretch_width)].push_back(peaks.intensity[i]);
    }
    for (auto& [stretch, intensities] : stretches) std::ranges::sort(intensities, std::greater{});
    return stretches;
}

RC_GTEST_PROP(ThinnedPeaks, AreTheStrongestOfEachStretch, (std::uint64_t seed)) {
    Random random(seed);
    const Mz mean_gap =
        random.uniform(0.5, 1.5) * ThinnedPeaks::stretch_width / ThinnedPeaks::most_in_a_stretch;
    std::vector<Mz> mz(random.below(500));
    std::vector<float> intensity(mz.size());
    for (std::size_t i = 0; i < mz.size(); ++i) {
        mz[i] = (i == 0 ? 400 : mz[i - 1]) + random.uniform(0, 2 * mean_gap);
        intensity[i] = std::exp2(static_cast<float>(random.below(30)));
    }
    auto expected = by_stretch({mz, intensity});
    for (auto& [stretch, intensities] : expected) {
        intensities.resize(std::min(intensities.size(), ThinnedPeaks::most_in_a_stretch));
    }

    ThinnedPeaks thinned(mz.size());
    const Peaks kept = thinned.thin({mz, intensity});
    RC_ASSERT(std::ranges::is_sorted(kept.mz));
    RC_ASSERT(by_stretch(kept) == expected);
}

}  // namespace
}  // namespace ionpilot
