#include "scoring/spectrum.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "chemistry/mass.h"
#include "scoring/fast_math.h"
#include "scoring/intensity_levels.h"
#include "scoring/resolution.h"

// Each step is a loop without branches over whole columns, which the compiler vectorises.
namespace ionpilot {
namespace {

constexpr float finest_cells_per_thomson = 16;
constexpr Mz lowest_fragment_mz = 10;
constexpr float beyond_every_fragment = 1e9;

}  // namespace

Spectrum::Spectrum() : cells_(static_cast<std::size_t>((max_mz + 100) * finest_cells_per_thomson)) {}

void Spectrum::prepare(const Scan& scan, Tolerance tolerance, const MassCalibration& calibration,
                       std::span<const MzRange> precursors) noexcept {
    clear_cells();
    activation_ = scan.header.activation;
    low_resolution_ = is_low_resolution(tolerance);
    tolerance_base_ = static_cast<float>(tolerance.at(0));
    tolerance_slope_ = static_cast<float>(tolerance.at(1) - tolerance.at(0));
    error_spread_ = calibration.spread;

    take_peaks(scan.peaks, calibration);
    for (const MzRange& range : precursors) remove_range(range);
    std::fill_n(charge_.begin(), size_, 0);
    if (!low_resolution_) remove_isotopes();
    if (size_ == 0) return;
    weigh_peaks();

    // Files state a scan's range unreliably, but there is always some peak near its low end.
    const Mz highest = mz_[size_ - 1];
    range_ = {mz_[0] - 5.0, std::min(1.3 * highest, max_mz)};
    if (!scan.header.range.empty())
        range_.high = std::min(range_.high, std::max(scan.header.range.high, highest + 1));
}

void Spectrum::remove(const PeakSet& peaks) noexcept {
    clear_cells();
    std::size_t kept = 0;
    for (std::size_t i = 0; i < size_; ++i) {
        mz_[kept] = mz_[i];
        intensity_[kept] = intensity_[i];
        charge_[kept] = charge_[i];
        kept += peaks[i] ? 0 : 1;
    }
    size_ = kept;
    if (size_ > 0) weigh_peaks();
}

void Spectrum::take_peaks(const Peaks& raw, const MassCalibration& calibration) noexcept {
    std::size_t begin = 0;
    std::size_t end = raw.size();
    while (begin < end && raw.mz[begin] < lowest_fragment_mz) ++begin;
    while (begin < end && raw.mz[end - 1] > max_mz) --end;
    const auto mz = raw.mz.subspan(begin, end - begin);
    const auto intensity = raw.intensity.subspan(begin, end - begin);

    const double correction = calibration.corrected(1);
    std::size_t size = 0;
    const auto take = [&](std::size_t i) {
        mz_[size] = static_cast<float>(mz[i] * correction);
        intensity_[size] = intensity[i];
        size += intensity[i] > 0 ? 1 : 0;
    };
    const std::size_t room = low_resolution_ ? max_peaks : max_examined;
    if (mz.size() > room) {
        Column<std::uint32_t> chosen;
        IntensityLevels(intensity).select(intensity, room, chosen.data());
        for (std::size_t i = 0; i < room; ++i) take(chosen[i]);
    } else {
        for (std::size_t i = 0; i < mz.size(); ++i) take(i);
    }
    size_ = size;
}

void Spectrum::remove_range(MzRange range) noexcept {
    const auto low = static_cast<float>(range.low);
    const auto high = static_cast<float>(range.high);
    int below = 0;
    int up_to = 0;
    for (const float value : mz()) {
        below += value < low ? 1 : 0;
        up_to += value <= high ? 1 : 0;
    }
    if (up_to <= below) return;
    std::copy(&mz_[up_to], &mz_[size_], &mz_[below]);
    std::copy(&intensity_[up_to], &intensity_[size_], &intensity_[below]);
    size_ -= up_to - below;
}

/// An isotope peak gives its charge to the peak below it and is dropped. It may be at most a few times as
/// intense as averagine predicts, which spares true fragments that happen to lie one step above another.
void Spectrum::remove_isotopes() noexcept {
    constexpr auto step = static_cast<float>(isotope_step);
    constexpr float ratio_per_dalton = 2.5F / 1800;
    std::fill_n(&mz_[size_], isotope_reach, beyond_every_fragment);

    // How many peaks ahead each peak's isotope lies, times 8, plus the charge that the gap implies.
    Column<std::int32_t> links;
    for (std::size_t i = 0; i < size_; ++i) {
        const float tolerance = 0.5F * tolerance_at(mz_[i]) + 0.002F;
        float link = 0;
        for (std::size_t ahead = isotope_reach; ahead > 0; --ahead) {
            const float gap = mz_[i + ahead] - mz_[i];
            const float z =
                1 + (gap < 0.75F ? 1.0F : 0) + (gap < 0.42F ? 1.0F : 0) + (gap < 0.29F ? 1.0F : 0);
            const float misplaced = std::abs(gap * z - step) - tolerance * z;
            const float too_intense =
                intensity_[i + ahead] - intensity_[i] * (0.3F + ratio_per_dalton * mz_[i] * z);
            link = std::max(misplaced, too_intense) < 0 ? 8 * static_cast<float>(ahead) + z : link;
        }
        links[i] = static_cast<std::int32_t>(link);
    }

    // A byte for this peak and each of the next few: the charge at which it is an isotope, or 0.
    std::uint64_t isotope_at = 0;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < size_; ++i, isotope_at >>= 8) {
        const std::uint64_t own = isotope_at & 0xff;
        const std::uint64_t charge = links[i] & 7;
        const std::uint64_t continues =
            static_cast<std::uint64_t>(own == 0) | static_cast<std::uint64_t>(own == charge);
        isotope_at |= (charge * continues) << (links[i] & ~7);
        mz_[kept] = mz_[i];
        intensity_[kept] = intensity_[i];
        charge_[kept] = static_cast<Charge>(charge);
        kept += own == 0 ? 1 : 0;
    }
    size_ = kept;
}

void Spectrum::weigh_peaks() noexcept {
    rank_peaks();
    mz_[size_] = beyond_every_fragment;
    estimate_density();
    mark_cells();
}

void Spectrum::rank_peaks() noexcept {
    const IntensityLevels levels(intensity());
    if (size_ > max_peaks) {
        Column<std::uint32_t> chosen;
        levels.select(intensity(), max_peaks, chosen.data());
        size_ = max_peaks;
        for (std::size_t i = 0; i < size_; ++i) {
            mz_[i] = mz_[chosen[i]];
            intensity_[i] = intensity_[chosen[i]];
            charge_[i] = charge_[chosen[i]];
        }
    }
    for (std::size_t i = 0; i < size_; ++i) log_rank_[i] = levels.rank(intensity_[i]);
    const float highest = levels.highest();
    for (std::size_t i = 0; i < size_; ++i) {
        log_rank_[i] = fast_log(log_rank_[i]);
        intensity_[i] /= highest;
    }
    total_intensity_ = std::reduce(intensity_.begin(), intensity_.begin() + size_);
}

/// Peaks crowd into some parts of the range. They also share a narrow band about each whole mass with the
/// fragments of every peptide, right or wrong, and more so where few compositions are possible.
void Spectrum::estimate_density() noexcept {
    constexpr float band = 64;
    constexpr int prior_count = 4;
    std::array<std::uint8_t, static_cast<std::size_t>(max_mz / band) + 8> counts{};
    Column<std::int32_t> bands;
    for (std::size_t i = 0; i < size_; ++i) bands[i] = static_cast<std::int32_t>(mz_[i] / band) + 1;
    for (std::size_t i = 0; i < size_; ++i) ++counts[bands[i]];
    for (std::size_t i = 0; i < size_; ++i) {
        log_density_[i] = static_cast<float>(counts[bands[i] - 1] + 2 * counts[bands[i]] +
                                             counts[bands[i] + 1] + prior_count);
    }
    const float scale = 1 / (4 * band * static_cast<float>(size_));
    const float crowding = scale * (low_resolution_ ? 1.5F : 2);
    const float crowding_times_mz = scale * (low_resolution_ ? 0.0F : 4000);
    for (std::size_t i = 0; i < size_; ++i)
        log_density_[i] = fast_log(log_density_[i] * (crowding + crowding_times_mz / mz_[i]));
}

void Spectrum::clear_cells() noexcept {
    for (const std::int32_t cell : std::span(first_cell_).first(size_)) std::memset(&cells_[cell], 0, 8);
}

void Spectrum::mark_cells() noexcept {
    constexpr std::uint64_t every_byte = 0x0101010101010101;
    // A peak's tolerance covers at most eight cells, so that one store marks them.
    const float per_thomson = std::min(finest_cells_per_thomson, 3 / tolerance_at(mz_[size_ - 1]));
    cells_per_thomson_ = per_thomson;
    Column<std::int32_t> unused_bits;
    for (std::size_t i = 0; i < size_; ++i) {
        const float reach = 1.01F * tolerance_at(mz_[i]);
        first_cell_[i] = static_cast<std::int32_t>((mz_[i] - reach) * per_thomson);
        unused_bits[i] =
            56 - 8 * (static_cast<std::int32_t>((mz_[i] + reach) * per_thomson) - first_cell_[i]);
    }
    // Descending, so that a cell which two peaks reach is left with the first.
    std::uint8_t* const cells = cells_.data();
    for (std::size_t i = size_; i-- > 0;) {
        const std::uint64_t ones = every_byte >> unused_bits[i];
        std::uint64_t bytes = 0;
        std::memcpy(&bytes, cells + first_cell_[i], sizeof bytes);
        bytes = (bytes & ~(0xff * ones)) | (i + 1) * ones;
        std::memcpy(cells + first_cell_[i], &bytes, sizeof bytes);
    }
}

}  // namespace ionpilot
