#include "survey/thinned_peaks.h"

#include <cmath>

#include "survey/strongest_peaks.h"

namespace ionpilot {
namespace {

/// Never false for a scan that is crowded, and quick: it looks at few of the peaks.
bool may_be_crowded(Peaks peaks) noexcept {
    constexpr std::size_t stride = 8;
    constexpr std::size_t least_run = ThinnedPeaks::most_in_a_stretch - stride;
    for (std::size_t i = 0; i + least_run < peaks.size(); i += stride) {
        if (peaks.mz[i + least_run] - peaks.mz[i] < ThinnedPeaks::stretch_width) return true;
    }
    return false;
}

}  // namespace

Peaks ThinnedPeaks::thin(Peaks peaks) noexcept {
    if (!may_be_crowded(peaks)) return peaks;
    std::size_t kept = 0;
    for (std::size_t begin = 0, end = 0; begin < peaks.size(); begin = end) {
        const Mz high = (std::floor(peaks.mz[begin] / stretch_width) + 1) * stretch_width;
        for (++end; end < peaks.size() && peaks.mz[end] < high;) ++end;
        const Peaks stretch{peaks.mz.subspan(begin, end - begin),
                            peaks.intensity.subspan(begin, end - begin)};
        kept += copy_strongest(stretch, most_in_a_stretch, &mz_[kept], &intensity_[kept]);
    }
    return {{mz_.data(), kept}, {intensity_.data(), kept}};
}

}  // namespace ionpilot
