#pragma once

#include <cstddef>
#include <vector>

#include "base/scan.h"

namespace ionpilot {

/// Copies the `most` strongest peaks, in order and in linear time, and returns how many. Among those within
/// an eighth of the weakest that is kept, the lower m/z stays. The destinations have room for all the peaks,
/// and may be the source itself if it has more than `most`.
std::size_t copy_strongest(Peaks peaks, std::size_t most, Mz* mz, float* intensity) noexcept;

/// Collects any number of peaks in m/z order and keeps the most intense `capacity` of them.
class StrongestPeaks {
public:
    explicit StrongestPeaks(std::size_t capacity);

    void clear() noexcept { size_ = 0; }

    /// A peak of no intensity is left out.
    void add(Mz mz, float intensity) noexcept {
        mz_[size_] = mz;
        intensity_[size_] = intensity;
        size_ += intensity > 0 ? 1 : 0;
        if (size_ == mz_.size()) drop_weakest();
    }

    /// Valid until the next change.
    [[nodiscard]] Peaks finish() noexcept;

    /// The same for a whole list, which is returned itself when nothing need be left out.
    [[nodiscard]] Peaks select(Peaks peaks) noexcept;

private:
    void drop_weakest() noexcept;

    std::size_t capacity_;
    std::size_t size_ = 0;
    std::vector<Mz> mz_;
    std::vector<float> intensity_;
};

}  // namespace ionpilot
