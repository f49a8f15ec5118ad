#include "acquisition/dia/precursor_load.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <functional>
#include <numeric>

namespace ionpilot {
namespace {

constexpr std::size_t load_bins_per_window = 8;

/// Log-normal, with half of the precursors between m/z 510 and 880. That is broader than any one digest,
/// since it must serve those that lie lower and those that lie higher. The floor keeps every bin above zero.
double tryptic_density(Mz mz) {
    constexpr Mz median = 670;
    constexpr double log_deviation = 0.4;
    constexpr double least = 1e-3;
    const double z = std::log(mz / median) / log_deviation;
    return std::max(least, std::exp(-z * z / 2) * median / mz);
}

void scale_to_total(std::span<double> bins, double total) {
    const double factor = total / std::accumulate(bins.begin(), bins.end(), 0.0);
    for (double& bin : bins) bin *= factor;
}

}  // namespace

PrecursorLoad::PrecursorLoad(MzRange range, std::size_t windows, std::span<const Mz> expected)
    : range_(range),
      windows_(windows),
      background_(windows * load_bins_per_window),
      added_(background_.size()),
      smoothed_(background_.size()),
      bin_width_(range.width() / static_cast<double>(background_.size())) {
    for (std::size_t bin = 0; bin < background_.size(); ++bin) {
        background_[bin] = tryptic_density(range.low + (static_cast<double>(bin) + 0.5) * bin_width_);
    }
    scale_to_total(background_, static_cast<double>(windows));
    for (const Mz precursor : expected) add(precursor);
    std::ranges::transform(background_, added_, background_.begin(), std::plus());
    scale_to_total(background_, static_cast<double>(windows));
    fade(0);
}

void PrecursorLoad::add(Mz precursor) noexcept {
    if (!range_.contains(precursor)) return;
    const auto bin = static_cast<std::size_t>((precursor - range_.low) / bin_width_);
    added_[std::min(bin, added_.size() - 1)] += 1;
}

void PrecursorLoad::fade(double factor) noexcept {
    for (double& bin : added_) bin *= factor;
}

/// The width limits act on each bin, so without this they would clip mere counting noise.
void PrecursorLoad::smooth() noexcept {
    constexpr std::array weights{1.0, 2.0, 3.0, 2.0, 1.0};
    constexpr std::size_t reach = weights.size() / 2;
    for (std::size_t bin = 0; bin < smoothed_.size(); ++bin) {
        smoothed_[bin] = 0;
        for (std::size_t k = 0; k < weights.size(); ++k) {
            const std::size_t from = std::clamp(bin + k, reach, smoothed_.size() - 1 + reach) - reach;
            smoothed_[bin] += weights[k] * (background_[from] + added_[from]);
        }
    }
    scale_to_total(smoothed_, static_cast<double>(windows_));
}

// Each bin earns a part of a window in proportion to its load, within what the limits allow. Bisection finds
// the rate at which the parts add up to the number of windows, and an edge falls wherever one is complete.
void PrecursorLoad::divide(WidthLimits limits, std::span<Mz> edges) noexcept {
    assert(edges.size() == windows_ + 1);
    smooth();
    const auto part = [&](double load, double rate) {
        return std::clamp(load * rate, bin_width_ / limits.widest, bin_width_ / limits.narrowest);
    };
    const auto windows_at = [&](double rate) {
        return std::accumulate(smoothed_.begin(), smoothed_.end(), 0.0,
                               [&](double sum, double load) { return sum + part(load, rate); });
    };
    constexpr int halvings = 24;
    double low_rate = 1e-6;
    double high_rate = 1e12;
    for (int step = 0; step < halvings; ++step) {
        const double rate = std::sqrt(low_rate * high_rate);
        (windows_at(rate) < static_cast<double>(windows_) ? low_rate : high_rate) = rate;
    }

    const double per_window = windows_at(high_rate) / static_cast<double>(windows_);
    std::size_t edge = 1;
    double earned = 0;
    for (std::size_t bin = 0; bin < smoothed_.size(); ++bin) {
        const double here = part(smoothed_[bin], high_rate) / per_window;
        for (; edge < windows_ && static_cast<double>(edge) <= earned + here; ++edge) {
            const double into_bin = (static_cast<double>(edge) - earned) / here;
            edges[edge] = range_.low + (static_cast<double>(bin) + into_bin) * bin_width_;
        }
        earned += here;
    }
    edges.front() = range_.low;
    edges.back() = range_.high;
}

}  // namespace ionpilot
