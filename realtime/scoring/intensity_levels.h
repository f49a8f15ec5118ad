#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

namespace ionpilot {

/// Ranks intensities in linear time, by sorting them into levels about 9% apart over five decades.
class IntensityLevels {
public:
    explicit IntensityLevels(std::span<const float> intensities) noexcept {
        // Floats that are not negative order as their bits do, and an integer maximum vectorises.
        for (const float intensity : intensities) highest_bits_ = std::max(highest_bits_, bits_of(intensity));
        for (const float intensity : intensities) ++above_[level(intensity) + 1];
        std::uint32_t total = 0;
        for (std::uint32_t& count : above_) count = total += count;
    }

    [[nodiscard]] float highest() const noexcept { return std::bit_cast<float>(highest_bits_); }

    /// From 1. Peaks of one level share the middle of their ranks.
    [[nodiscard]] float rank(float intensity) const noexcept {
        const std::size_t at = level(intensity);
        return 0.5F * static_cast<float>(above_[at] + above_[at + 1] + 1);
    }

    /// Writes the indices of the `room` most intense, ascending, and one more that means nothing.
    /// `intensities` are the constructor's, and more than `room`.
    void select(std::span<const float> intensities, std::size_t room, std::uint32_t* indices) const noexcept {
        const auto last_level =
            static_cast<std::size_t>(std::ranges::lower_bound(above_, room) - above_.begin() - 1);
        std::size_t room_in_last = room - above_[last_level];
        for (std::uint32_t i = 0; i < intensities.size(); ++i) {
            const std::size_t at = level(intensities[i]);
            const std::size_t takes_room =
                static_cast<std::size_t>(at == last_level) & static_cast<std::size_t>(room_in_last > 0);
            room_in_last -= takes_room;
            *indices = i;
            indices += static_cast<std::size_t>(at < last_level) + takes_room;
        }
    }

private:
    static constexpr int level_shift = 20;
    static constexpr int level_count = 136;

    [[nodiscard]] static std::int32_t bits_of(float intensity) noexcept {
        return std::bit_cast<std::int32_t>(intensity) & 0x7fffffff;
    }
    /// 0 for the highest.
    [[nodiscard]] std::size_t level(float intensity) const noexcept {
        return static_cast<std::size_t>(
            std::min((highest_bits_ - bits_of(intensity)) >> level_shift, level_count - 1));
    }

    std::int32_t highest_bits_ = 0;
    std::array<std::uint32_t, level_count + 1> above_{};  ///< The peaks in all higher levels.
};

}  // namespace ionpilot
