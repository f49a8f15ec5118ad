#include "coelution/fragment_traces.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "chemistry/mass.h"

namespace ionpilot {
namespace {

double dot_product(const IonTrace& a, const IonTrace& b) noexcept {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) sum += double{a[i]} * b[i];
    return sum;
}

}  // namespace

float similarity(const IonTrace& a, const IonTrace& b) noexcept {
    const double squares = dot_product(a, a) * dot_product(b, b);
    return squares > 0 ? static_cast<float>(dot_product(a, b) / std::sqrt(squares)) : 0;
}

FragmentTraces::FragmentTraces()
    : mz_(max_peaks),
      intensities_(max_peaks * visits_.capacity()),
      squares_(max_peaks),
      unclaimed_(max_peaks),
      weighed_mz_(max_peaks),
      weighed_(max_peaks) {}

void FragmentTraces::begin(const Scan& centre, Tolerance tolerance) noexcept {
    const Peaks peaks = strongest_.select(centre.peaks);
    tolerance_ = tolerance;
    visits_ = {{centre.header.time_s, centre.header.precursors.front().isolation}};
    size_ = peaks.size();
    unit_ = peaks.empty() ? 1 : std::ranges::max(peaks.intensity);
    std::ranges::copy(peaks.mz, mz_.begin());
    for (std::size_t i = 0; i < size_; ++i) {
        at_visit(0)[i] = peaks.intensity[i] / unit_;
        squares_[i] = at_visit(0)[i] * at_visit(0)[i];
        unclaimed_[i] = 1;
    }
}

void FragmentTraces::add_visit(const Scan& scan) noexcept {
    // Two measurements of one ion share their calibration error.
    constexpr double share_of_tolerance = 0.75;
    constexpr float greatest_ratio = 1e9;
    float* const intensity = at_visit(visits_.size());
    visits_.push_back({scan.header.time_s, scan.header.precursors.front().isolation});
    const Peaks peaks = scan.peaks;
    for (std::size_t i = 0, first = 0; i < size_; ++i) {
        const Mz reach = share_of_tolerance * tolerance_.at(mz_[i]);
        while (first < peaks.size() && peaks.mz[first] < mz_[i] - reach) ++first;
        float highest = 0;
        for (std::size_t j = first; j < peaks.size() && peaks.mz[j] <= mz_[i] + reach; ++j)
            highest = std::max(highest, peaks.intensity[j]);
        intensity[i] = std::min(highest / unit_, greatest_ratio);
        squares_[i] += intensity[i] * intensity[i];
    }
}

IonTrace FragmentTraces::trace(std::size_t peak) const noexcept {
    IonTrace trace{};
    for (std::size_t visit = 0; visit < visits_.size(); ++visit) trace[visit] = at_visit(visit)[peak];
    return trace;
}

std::optional<std::size_t> FragmentTraces::peak_at(Mz mz) const noexcept {
    if (size_ == 0) return std::nullopt;
    const std::span<const Mz> all(mz_.data(), size_);
    auto peak = static_cast<std::size_t>(std::ranges::lower_bound(all, mz) - all.begin());
    if (peak == size_ || (peak > 0 && mz - all[peak - 1] < all[peak] - mz)) --peak;
    return std::abs(all[peak] - mz) <= tolerance_.at(mz) ? std::optional(peak) : std::nullopt;
}

void FragmentTraces::claim(std::size_t peak, Charge charge) noexcept {
    constexpr int most_isotopes = 3;
    constexpr float greatest_rise = 1.5F;
    unclaimed_[peak] = 0;
    for (int step = 0; step < most_isotopes; ++step) {
        const std::optional<std::size_t> isotope = peak_at(mz_[peak] + isotope_spacing(charge));
        if (!isotope || intensity(*isotope) > greatest_rise * intensity(peak)) return;
        unclaimed_[peak = *isotope] = 0;
    }
}

Peaks FragmentTraces::eluting_as(const IonTrace& elution) noexcept {
    const double length = std::sqrt(dot_product(elution, elution));
    if (length == 0) return {};
    float* const weighed = weighed_.data();
    std::fill_n(weighed, size_, 0);
    for (std::size_t visit = 0; visit < visits_.size(); ++visit) {
        const auto share = static_cast<float>(elution[visit] / length);
        const float* const intensity = at_visit(visit);
        for (std::size_t i = 0; i < size_; ++i) weighed[i] += share * intensity[i];
    }
    // A peak that shows in one scan of five, as noise does, has about a fifth.
    constexpr float least_cosine_squared = 0.4F;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < size_; ++i) {
        const float cosine_squared = unclaimed_[i] * weighed[i] * weighed[i] / squares_[i];
        weighed_mz_[kept] = mz_[i];
        weighed[kept] = weighed[i] * cosine_squared * cosine_squared * cosine_squared;
        kept += cosine_squared > least_cosine_squared ? 1 : 0;
    }
    return {{weighed_mz_.data(), kept}, {weighed, kept}};
}

}  // namespace ionpilot
