#pragma once

#include <array>
#include <cmath>
#include <cstdint>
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

    struct Peak {
        float mz = 0;
        float intensity = 0;  ///< As a share of the highest.
        float log_rank = 0;   ///< The most intense has rank 1.
        /// The log of the chance, for each thomson, that a peak of this rank lies where a wrong peptide
        /// looks for one.
        float log_density = 0;
        Charge charge = 0;  ///< Known only where an isotope peak shows it.
    };

    Spectrum();

    /// `precursors` holds the m/z ranges of the precursor and what remains of it, which are left out.
    void prepare(const Scan& scan, Tolerance tolerance, const MassCalibration& calibration,
                 std::span<const MzRange> precursors) noexcept;

    /// In order of m/z. One more, beyond every fragment, may be read after the last.
    [[nodiscard]] std::span<const Peak> peaks() const noexcept { return {peaks_.data(), size_}; }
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

    /// The peak nearest to `mz` if it is within tolerance, else null. `mz` is within the range.
    [[nodiscard]] const Peak* find(float mz) const noexcept {
        const std::uint8_t cell = cells_[static_cast<std::size_t>(mz * cells_per_thomson_)];
        if (cell == 0) return nullptr;
        const Peak* peak = &peaks_[cell - 1];
        while (peak[0].mz + peak[1].mz < 2 * mz) ++peak;
        return std::abs(peak->mz - mz) <= tolerance_at(mz) ? peak : nullptr;
    }

private:
    /// Isotope peaks are looked for among this many of the most intense.
    static constexpr std::size_t max_examined = 512;

    void take_peaks(const Peaks& raw, const MassCalibration& calibration,
                    std::span<const MzRange> precursors) noexcept;
    void remove_isotopes() noexcept;
    void rank_peaks() noexcept;
    void estimate_density() noexcept;
    void mark_cells(bool present) noexcept;

    std::array<Peak, max_examined + 1> peaks_;
    std::size_t size_ = 0;
    Activation activation_ = Activation::unknown;
    MzRange range_;
    bool low_resolution_ = false;
    float tolerance_base_ = 0;
    float tolerance_slope_ = 0;
    float error_spread_ = 0;
    float cells_per_thomson_ = 1;
    std::vector<std::uint8_t> cells_;
};

}  // namespace ionpilot
