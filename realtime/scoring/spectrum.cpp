#include "scoring/spectrum.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "chemistry/mass.h"
#include "scoring/fast_math.h"
#include "scoring/resolution.h"

namespace ionpilot {
namespace {

constexpr float finest_cells_per_thomson = 16;

/// Ranks intensities in linear time, by sorting them into levels about 6% apart.
class IntensityLevels {
public:
    explicit IntensityLevels(float highest) : top_(std::bit_cast<std::int32_t>(highest) >> level_shift) {}

    /// 0 for the highest.
    [[nodiscard]] std::size_t level(float intensity) const {
        return static_cast<std::size_t>(std::min(
            top_ - (std::bit_cast<std::int32_t>(std::abs(intensity)) >> level_shift), level_count - 1));
    }
    void add(float intensity) { ++up_to_[level(intensity) + 1]; }

    /// Call once, after adding. Then `admit` accepts the `room` most intense.
    void close(std::size_t room) {
        last_level_ = 0;
        for (std::size_t i = 1; i < up_to_.size(); ++i) {
            up_to_[i] += up_to_[i - 1];
            last_level_ += up_to_[i] < room ? 1 : 0;
        }
        room_in_last_ = room - up_to_[last_level_];
    }
    [[nodiscard]] bool admit(float intensity) {
        const std::size_t at = level(intensity);
        const bool takes_room = (at == last_level_) & (room_in_last_ > 0);
        room_in_last_ -= takes_room ? 1 : 0;
        return (at < last_level_) | takes_room;
    }

    /// Peaks of one level share the middle of their ranks.
    [[nodiscard]] float rank(float intensity) const {
        const std::size_t at = level(intensity);
        return 0.5F * static_cast<float>(up_to_[at] + up_to_[at + 1] + 1);
    }

private:
    static constexpr int level_shift = 19;
    static constexpr int level_count = 256;

    std::int32_t top_;
    std::array<std::uint32_t, level_count + 1> up_to_{};
    std::size_t last_level_ = 0;
    std::size_t room_in_last_ = 0;
};

}  // namespace

Spectrum::Spectrum() : cells_(static_cast<std::size_t>((max_mz + 100) * finest_cells_per_thomson)) {}

void Spectrum::prepare(const Scan& scan, Tolerance tolerance, const MassCalibration& calibration,
                       std::span<const MzRange> precursors) noexcept {
    mark_cells(false);
    activation_ = scan.header.activation;
    low_resolution_ = is_low_resolution(tolerance);
    tolerance_base_ = static_cast<float>(tolerance.at(0));
    tolerance_slope_ = static_cast<float>(tolerance.at(1) - tolerance.at(0));
    error_spread_ = calibration.spread;
    // A peak's tolerance covers at most eight cells, so that one store marks them.
    const float widest =
        tolerance_at(scan.peaks.empty() ? 0 : static_cast<float>(std::min(scan.peaks.mz.back(), max_mz)));
    cells_per_thomson_ = std::min(finest_cells_per_thomson, 3.0F / widest);

    take_peaks(scan.peaks, calibration, precursors);
    if (!low_resolution_) remove_isotopes();
    rank_peaks();
    peaks_[size_].mz = 1e9;
    if (size_ == 0) return;

    // Files state the scan's range unreliably, but an instrument that reached a mass shows some peak near it.
    range_ = {std::max(peaks_[0].mz - 5.0, 1.0), std::min(peaks_[size_ - 1].mz * 1.3, max_mz)};
    if (!scan.header.range.empty())
        range_.high = std::min(range_.high, std::max<Mz>(scan.header.range.high, peaks_[size_ - 1].mz + 1));
    estimate_density();
    mark_cells(true);
}

void Spectrum::take_peaks(const Peaks& raw, const MassCalibration& calibration,
                          std::span<const MzRange> precursors) noexcept {
    const std::size_t room = low_resolution_ ? max_peaks + 16 : max_examined;
    const auto take = [&](const auto& admit) {
        size_ = 0;
        for (std::size_t i = 0; i < raw.size(); ++i) {
            const Mz mz = raw.mz[i];
            bool wanted = admit(raw.intensity[i]) & (raw.intensity[i] > 0) & (mz < max_mz) & (mz > 10);
            for (const MzRange& range : precursors) wanted &= (mz < range.low) | (mz > range.high);
            peaks_[size_] = {static_cast<float>(calibration.corrected(mz)), raw.intensity[i]};
            size_ += wanted ? 1 : 0;
        }
    };
    if (raw.size() <= room) return take([](float) { return true; });
    IntensityLevels levels(std::ranges::max(raw.intensity));
    for (const float intensity : raw.intensity) levels.add(intensity);
    levels.close(room);
    take([&](float intensity) { return levels.admit(intensity); });
}

/// An isotope peak gives its charge to the peak below it and is dropped. It may be at most a few times as
/// intense as averagine predicts, which spares true fragments that happen to lie one step above another.
void Spectrum::remove_isotopes() noexcept {
    constexpr auto step = static_cast<float>(isotope_step);
    constexpr float mass_of_equal_isotopes = 1800;
    std::array<bool, max_examined> is_isotope{};
    peaks_[size_].mz = 1e9;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < size_; ++i) {
        Peak peak = peaks_[i];
        const float tolerance = 0.5F * tolerance_at(peak.mz) + 0.002F;
        for (std::size_t j = i + 1; peaks_[j].mz < peak.mz + step + tolerance; ++j) {
            const float gap = peaks_[j].mz - peak.mz;
            const Charge charge = 1 + (gap < 0.75F) + (gap < 0.42F) + (gap < 0.29F);
            const auto z = static_cast<float>(charge);
            const bool fits =
                (std::abs(gap * z - step) < tolerance * z) & (!is_isotope[i] | (peak.charge == charge)) &
                (peaks_[j].intensity < peak.intensity * (0.3F + 2.5F * peak.mz * z / mass_of_equal_isotopes));
            if (!fits) continue;
            is_isotope[j] = true;
            peaks_[j].charge = peak.charge = charge;
            break;
        }
        peaks_[kept] = peak;
        kept += is_isotope[i] ? 0 : 1;
    }
    size_ = kept;
}

void Spectrum::rank_peaks() noexcept {
    const std::span all(peaks_.data(), size_);
    float highest = 0;
    for (const Peak& peak : all) highest = std::max(highest, peak.intensity);
    IntensityLevels levels(highest);
    for (const Peak& peak : all) levels.add(peak.intensity);
    levels.close(max_peaks);
    size_ = 0;
    for (Peak peak : all) {
        const bool admitted = levels.admit(peak.intensity);
        peak.log_rank = fast_log(levels.rank(peak.intensity));
        peak.intensity /= highest;
        peaks_[size_] = peak;
        size_ += admitted ? 1 : 0;
    }
}

/// Peaks crowd into some parts of the range. They also share a narrow band about each whole mass with the
/// fragments of every peptide, right or wrong, and more so where few compositions are possible.
void Spectrum::estimate_density() noexcept {
    constexpr float band = 64;
    std::array<float, static_cast<std::size_t>(max_mz / band) + 4> counts{};
    const std::span all(peaks_.data(), size_);
    const auto band_of = [](const Peak& peak) { return static_cast<std::size_t>(peak.mz / band) + 1; };
    for (const Peak& peak : all) counts[band_of(peak)] += 1;
    const float scale = 1 / (4 * band * static_cast<float>(size_));
    for (Peak& peak : all) {
        const std::size_t at = band_of(peak);
        const float crowding = low_resolution_ ? 1.5F : 2 + 4000 / peak.mz;
        peak.log_density =
            fast_log((counts[at - 1] + 2 * counts[at] + counts[at + 1] + 4) * scale * crowding);
    }
}

/// Descending, so that a cell which two peaks reach is left with the first.
void Spectrum::mark_cells(bool present) noexcept {
    constexpr std::uint64_t every_byte = 0x0101010101010101;
    for (std::size_t i = size_; i-- > 0;) {
        const float mz = peaks_[i].mz;
        const float reach = 1.001F * tolerance_at(mz);
        const auto first = static_cast<std::size_t>(std::max(mz - reach, 0.0F) * cells_per_thomson_);
        const auto last = static_cast<std::size_t>((mz + reach) * cells_per_thomson_);
        std::uint64_t bytes = 0;
        if (present) {
            const std::uint64_t mask = ~std::uint64_t{0} >> (56 - 8 * (last - first));
            std::memcpy(&bytes, &cells_[first], sizeof bytes);
            bytes = (bytes & ~mask) | ((i + 1) * every_byte & mask);
        }
        std::memcpy(&cells_[first], &bytes, sizeof bytes);
    }
}

}  // namespace ionpilot
