#pragma once

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/scan.h"

namespace ionpilot {

/// Counts a scan's peaks from 1.
using PeakNumber = std::uint16_t;
inline constexpr PeakNumber no_peak = 0;

/// Finds the peak at an m/z in constant time and without a branch. A float's leading bits number bins about
/// as wide as the tolerance, and each bin names one peak: the strongest inside it, or else one nearby.
class PeakLookup {
public:
    explicit PeakLookup(std::size_t capacity);

    /// `tolerance` is a fraction of m/z.
    void assign(Peaks peaks, float tolerance) noexcept;

    /// A peak within tolerance of `mz`, or `no_peak`.
    [[nodiscard]] PeakNumber find(float mz) const noexcept {
        const PeakNumber peak = bins_[bin_of(mz)];
        return static_cast<PeakNumber>(peak * (std::abs(mz_[peak] - mz) <= tolerance_ * mz));
    }

    [[nodiscard]] float mz(PeakNumber peak) const noexcept { return mz_[peak]; }
    [[nodiscard]] float tolerance() const noexcept { return tolerance_; }

private:
    /// The bins wrap around; at the usual tolerances, not before m/z has grown sixteenfold.
    static constexpr std::uint32_t bin_count = 1U << 18;
    /// The most bins that a peak's tolerance spans.
    static constexpr std::uint32_t reach = 4;

    [[nodiscard]] std::uint32_t bin_of(float mz) const noexcept {
        return (std::bit_cast<std::uint32_t>(mz) >> shift_) % bin_count;
    }

    std::vector<PeakNumber> bins_;
    std::vector<float> mz_;
    std::size_t size_ = 0;
    float tolerance_ = 0;
    std::uint32_t shift_ = 0;
};

}  // namespace ionpilot
