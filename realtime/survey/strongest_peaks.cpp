#include "survey/strongest_peaks.h"

#include <algorithm>
#include <cstdint>
#include <span>

#include "survey/intensity_level.h"

namespace ionpilot {
namespace {

std::size_t count_from_grade(std::span<const float> intensities, std::uint32_t grade) noexcept {
    const float least = least_intensity_of(grade);
    std::uint32_t count = 0;
    for (const float intensity : intensities) count += intensity >= least ? 1 : 0;
    return count;
}

}  // namespace

std::size_t copy_strongest(Peaks peaks, std::size_t most, Mz* mz, float* intensity) noexcept {
    if (peaks.size() <= most) {
        std::ranges::copy(peaks.mz, mz);
        std::ranges::copy(peaks.intensity, intensity);
        return peaks.size();
    }
    // The highest grade that does not fit whole, a bit at a time.
    std::uint32_t last_grade = 0;
    for (std::uint32_t bit = intensity_grades / 2; bit > 0; bit /= 2) {
        last_grade |= count_from_grade(peaks.intensity, last_grade | bit) > most ? bit : 0;
    }
    std::size_t room = most - count_from_grade(peaks.intensity, last_grade + 1);

    std::size_t kept = 0;
    for (std::size_t i = 0; i < peaks.size(); ++i) {
        const std::uint32_t grade = intensity_grade(peaks.intensity[i]);
        mz[kept] = peaks.mz[i];
        intensity[kept] = peaks.intensity[i];
        const auto takes_room =
            static_cast<std::size_t>(grade == last_grade) & static_cast<std::size_t>(room > 0);
        room -= takes_room;
        kept += static_cast<std::size_t>(grade > last_grade) | takes_room;
    }
    return kept;
}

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
    size_ = copy_strongest({{mz_.data(), size_}, {intensity_.data(), size_}}, capacity_, mz_.data(),
                           intensity_.data());
}

}  // namespace ionpilot
