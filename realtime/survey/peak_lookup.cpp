#include "survey/peak_lookup.h"

#include <algorithm>

namespace ionpilot {

PeakLookup::PeakLookup(std::size_t capacity) : bins_(bin_count + reach), mz_(capacity + 1) {}

void PeakLookup::assign(Peaks peaks, float tolerance) noexcept {
    // The bins are never cleared. A number left in one now names a peak elsewhere, which find() refuses.
    if (peaks.size() < size_) std::fill(&mz_[peaks.size()] + 1, &mz_[size_] + 1, 0.0F);
    size_ = peaks.size();
    tolerance_ = tolerance;
    const float widest_span_ulps = 2 * tolerance * 0x1p24F;
    shift_ = std::bit_width(static_cast<std::uint32_t>(widest_span_ulps / (reach - 1)));

    for (std::size_t i = 0; i < peaks.size(); ++i) {
        const auto peak = static_cast<PeakNumber>(i + 1);
        const auto mz = static_cast<float>(peaks.mz[i]);
        mz_[peak] = mz;
        const std::uint32_t first_bin = bin_of(mz * (1 - tolerance));
        std::fill_n(&bins_[first_bin], reach, peak);
        if (first_bin + reach > bin_count) std::fill_n(bins_.begin(), first_bin + reach - bin_count, peak);
    }
    // A peak's reach may have covered its lower neighbour, which now gets its own bin back.
    for (std::size_t i = 0; i < peaks.size(); ++i) {
        const std::uint32_t bin = bin_of(mz_[i + 1]);
        if (bin_of(mz_[i]) == bin && i > 0 && peaks.intensity[bins_[bin] - 1] > peaks.intensity[i]) continue;
        bins_[bin] = static_cast<PeakNumber>(i + 1);
    }
}

}  // namespace ionpilot
