#pragma once

#include <array>
#include <bitset>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/scan.h"
#include "scoring/calibration.h"

namespace ionpilot {

/// An MS2 scan made ready for scoring: recalibrated, without its precursor and, at high resolution, its
/// isotope peaks, and cut down to the most intense peaks. Reused from scan to scan without allocating.
class Spectrum {
public:
    static constexpr std::size_t max_peaks = 255;
    /// Peaks above this are left out.
    static constexpr Mz max_mz = 8000;

    using PeakSet = std::bitset<max_peaks>;

    Spectrum();

    /// `precursors` holds the m/z ranges of the precursor and what remains of it, which are left out.
    void prepare(const Scan& scan, Tolerance tolerance, const MassCalibration& calibration,
                 std::span<const MzRange> precursors) noexcept;

    /// Leaves these peaks out, and ranks the others as if they were alone.
    void remove(const PeakSet& peaks) noexcept;

    [[nodiscard]] std::size_t size() const noexcept { return size_; }
    /// Ascending. One more, beyond every fragment, may be read after the last.
    [[nodiscard]] std::span<const float> mz() const noexcept { return {mz_.data(), size_}; }
    /// As a share of the highest.
    [[nodiscard]] std::span<const float> intensity() const noexcept { return {intensity_.data(), size_}; }
    /// The most intense peak has rank 1.
    [[nodiscard]] std::span<const float> log_rank() const noexcept { return {log_rank_.data(), size_}; }
    /// The log of the chance, for each thomson, that a peak of this rank lies where a wrong peptide looks.
    [[nodiscard]] std::span<const float> log_density() const noexcept { return {log_density_.data(), size_}; }
    /// Known only where an isotope peak shows it.
    [[nodiscard]] std::span<const Charge> charge() const noexcept { return {charge_.data(), size_}; }

    [[nodiscard]] Activation activation() const noexcept { return activation_; }
    /// Where a fragment could have been seen.
    [[nodiscard]] MzRange range() const noexcept { return range_; }
    [[nodiscard]] bool low_resolution() const noexcept { return low_resolution_; }
    [[nodiscard]] float tolerance_at(float mz) const noexcept {
        return tolerance_base_ + tolerance_slope_ * mz;
    }
    /// The mean error of a true fragment, as a share of the tolerance.
    [[nodiscard]] float error_spread() const noexcept { return error_spread_; }

    /// For each cell of m/z, 1 + the index of the first peak within tolerance of it, or 0. Three more bytes
    /// may be read after any cell.
    [[nodiscard]] const std::uint8_t* cells() const noexcept { return cells_.data(); }
    [[nodiscard]] float cells_per_thomson() const noexcept { return cells_per_thomson_; }

    /// The peak nearest to `mz`, looking no lower than peak `first`.
    [[nodiscard]] std::size_t nearest_from(std::size_t first, float mz) const noexcept {
        // It is nearly always one of the first two, which needs no branch.
        first += mz_[first] + mz_[first + 1] < 2 * mz ? 1 : 0;
        while (mz_[first] + mz_[first + 1] < 2 * mz) ++first;
        return first;
    }

    /// The peak within tolerance of an m/z in `range`.
    [[nodiscard]] std::optional<std::size_t> peak_at(float mz) const noexcept {
        const std::uint8_t mark = cells_[static_cast<std::size_t>(mz * cells_per_thomson_)];
        if (mark == 0) return std::nullopt;
        const std::size_t peak = nearest_from(mark - 1U, mz);
        return std::abs(mz_[peak] - mz) <= tolerance_at(mz) ? std::optional(peak) : std::nullopt;
    }

    /// The sum of `intensity`.
    [[nodiscard]] float total_intensity() const noexcept { return total_intensity_; }

private:
    /// Isotope peaks are looked for among this many of the most intense.
    static constexpr std::size_t max_examined = 512;
    /// And among this many peaks above each.
    static constexpr std::size_t isotope_reach = 4;
    template <typename T>
    using Column = std::array<T, max_examined + isotope_reach + 1>;

    void take_peaks(const Peaks& raw, const MassCalibration& calibration) noexcept;
    void remove_range(MzRange range) noexcept;
    void remove_isotopes() noexcept;
    void weigh_peaks() noexcept;
    void rank_peaks() noexcept;
    void estimate_density() noexcept;
    void mark_cells() noexcept;
    void clear_cells() noexcept;

    Column<float> mz_{};
    Column<float> intensity_{};
    Column<float> log_rank_{};
    Column<float> log_density_{};
    Column<Charge> charge_{};
    Column<std::int32_t> first_cell_{};
    std::size_t size_ = 0;

    Activation activation_ = Activation::unknown;
    MzRange range_;
    bool low_resolution_ = false;
    float tolerance_base_ = 0;
    float tolerance_slope_ = 0;
    float error_spread_ = 0;
    float total_intensity_ = 0;
    float cells_per_thomson_ = 1;
    std::vector<std::uint8_t> cells_;
};

}  // namespace ionpilot
