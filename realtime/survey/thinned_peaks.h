#pragma once

#include <cstddef>
#include <vector>

#include "base/scan.h"

namespace ionpilot {

/// Keeps only the strongest peaks wherever a scan is crowded. Chance pairs grow with the square of the
/// density, so this is what bounds the work for each peak.
class ThinnedPeaks {
public:
    /// The m/z axis is cut into stretches this wide, and each keeps at most this many peaks.
    static constexpr Mz stretch_width = 16;
    static constexpr std::size_t most_in_a_stretch = 144;

    /// `capacity` is the most peaks in one call.
    explicit ThinnedPeaks(std::size_t capacity) : mz_(capacity), intensity_(capacity) {}

    /// Valid until the next call.
    [[nodiscard]] Peaks thin(Peaks peaks) noexcept;

private:
    std::vector<Mz> mz_;
    std::vector<float> intensity_;
};

}  // namespace ionpilot
