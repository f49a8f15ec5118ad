#include "survey/strongest_peaks.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include "survey/intensity_level.h"

namespace ionpilot {

StrongestPeaks::StrongestPeaks(std::size_t capacity)
    : capacity_(capacity), mz_(3 * capacity + 1), intensity_(mz_.size()) {}

Peaks StrongestPeaks::finish() noexcept {
    if (size_ > capacity_) drop_weakest();
    return {{mz_.data(), size_}, {intensity_.data(), size_}};
}

Peaks StrongestPeaks::select(Peaks peaks) noexcept {
    const auto is_empty = [](float intensity) { return intensity <= 0; };
    if (peaks.size() <= capacity_ && std::ranges::none_of(peaks.intensity, is_empty)) return peaks;
    clear();
    for (std::size_t i = 0; i < peaks.size(); ++i) add(peaks.mz[i], peaks.intensity[i]);
    return finish();
}

void StrongestPeaks::drop_weakest() noexcept {
    std::array<std::uint32_t, intensity_grades> counts{};
    for (std::size_t i = 0; i < size_; ++i) ++counts[intensity_grade(intensity_[i])];

    std::size_t last_grade = intensity_grades - 1;
    std::size_t room = capacity_;
    while (counts[last_grade] <= room) room -= counts[last_grade--];

    std::size_t kept = 0;
    for (std::size_t i = 0; i < size_; ++i) {
        const std::size_t grade = intensity_grade(intensity_[i]);
        mz_[kept] = mz_[i];
        intensity_[kept] = intensity_[i];
        kept += grade > last_grade ? 1 : 0;
        if (grade == last_grade && room > 0) {
            --room;
            ++kept;
        }
    }
    size_ = kept;
}

}  // namespace ionpilot
