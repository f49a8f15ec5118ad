#include "survey/centroider.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ionpilot {
namespace {

/// Two summits are separate peaks when the profile between them falls below this share of both.
constexpr float valley_depth = 0.85F;
/// Three points fix the top of a peak with no more than this many above half its height.
constexpr std::size_t narrow_peak_points = 5;
/// About the full width of a time-of-flight peak.
constexpr double mobility_spread = 25e-6;

struct Centroid {
    Mz mz;
    float height;
};

/// Whether points were left out after point `i`, as writers leave out those of no intensity.
bool gap_follows(Peaks profile, std::size_t i) noexcept {
    constexpr Mz widest_step = 0.6;
    constexpr Mz none = std::numeric_limits<Mz>::infinity();
    const auto mz = profile.mz;
    const Mz step = mz[i + 1] - mz[i];
    const Mz before = i > 0 && mz[i - 1] < mz[i] ? mz[i] - mz[i - 1] : none;
    const Mz after = i + 2 < mz.size() && mz[i + 1] < mz[i + 2] ? mz[i + 2] - mz[i + 1] : none;
    return step > std::min(widest_step, 2.5 * std::min(before, after));
}

/// The top of the Gaussian through a summit and the points on either side of it.
Centroid gaussian_top(Peaks hill, std::size_t summit) noexcept {
    const double height = hill.intensity[summit];
    const Mz left = hill.mz[summit - 1] - hill.mz[summit];
    const Mz right = hill.mz[summit + 1] - hill.mz[summit];
    const double left_slope = std::log(hill.intensity[summit - 1] / height) / left;
    const double right_slope = std::log(hill.intensity[summit + 1] / height) / right;
    const double curvature = (right_slope - left_slope) / (right - left);
    if (!(curvature < 0) || std::isinf(curvature)) return {hill.mz[summit], hill.intensity[summit]};

    const double slope = right_slope - curvature * right;
    const Mz shift = -slope / (2 * curvature);
    // A profile sampled too thinly to be Gaussian must not have its height run away.
    const double top = height * std::min(std::exp(slope * shift / 2), 1.5);
    return {hill.mz[summit] + shift,
            static_cast<float>(std::min<double>(top, std::numeric_limits<float>::max()))};
}

/// `hill` is a run of points that are all above zero, and `summit` the highest of them.
Centroid centroid_of(Peaks hill, std::size_t summit) noexcept {
    const float half = hill.intensity[summit] / 2;
    std::size_t points = 0;
    double weight = 0;
    double moment = 0;
    for (std::size_t i = 0; i < hill.size(); ++i) {
        const double excess = std::max(hill.intensity[i] - half, 0.0F);
        points += excess > 0 ? 1 : 0;
        weight += excess;
        moment += excess * (hill.mz[i] - hill.mz[summit]);
    }
    const bool flanked = summit > 0 && summit + 1 < hill.size();
    const bool saturated = summit + 2 < hill.size() && hill.intensity[summit + 2] == hill.intensity[summit];
    if (flanked && !saturated && points <= narrow_peak_points) return gaussian_top(hill, summit);
    return {hill.mz[summit] + moment / weight, hill.intensity[summit]};
}

struct Hill {
    std::size_t summit;
    std::size_t end;
};

/// Follows the profile from a point above zero to the next zero, gap or valley.
Hill follow_hill(Peaks profile, std::size_t begin) noexcept {
    const auto height = profile.intensity;
    std::size_t summit = begin;
    std::size_t valley = begin;
    std::size_t i = begin + 1;
    for (; i < profile.size() && height[i] > 0 && !gap_follows(profile, i - 1); ++i) {
        if (height[valley] < valley_depth * std::min(height[summit], height[i])) return {summit, valley + 1};
        if (height[i] > height[summit]) summit = i;
        if (summit == i || height[i] < height[valley]) valley = i;
    }
    return {summit, i};
}

}  // namespace

Peaks Centroider::centroid(Peaks profile) noexcept {
    peaks_.clear();
    for (std::size_t begin = 0; begin < profile.size();) {
        if (profile.intensity[begin] <= 0) {
            ++begin;
            continue;
        }
        const auto [summit, end] = follow_hill(profile, begin);
        const Peaks hill{profile.mz.subspan(begin, end - begin),
                         profile.intensity.subspan(begin, end - begin)};
        const Centroid top = centroid_of(hill, summit - begin);
        peaks_.add(top.mz, top.height);
        begin = end;
    }
    return peaks_.finish();
}

Peaks Centroider::merge_mobility(Peaks frame) noexcept {
    peaks_.clear();
    for (std::size_t i = 0; i < frame.size();) {
        double sum = frame.intensity[i];
        double moment = sum * frame.mz[i];
        for (++i; i < frame.size() && frame.mz[i] * sum < moment * (1 + mobility_spread); ++i) {
            sum += frame.intensity[i];
            moment += frame.intensity[i] * frame.mz[i];
        }
        const double bounded_sum = std::min<double>(sum, std::numeric_limits<float>::max());
        if (sum > 0) peaks_.add(moment / sum, static_cast<float>(bounded_sum));
    }
    return peaks_.finish();
}

bool is_mobility_frame(Peaks centroids) noexcept {
    constexpr std::size_t sample = 256;
    const std::size_t stride = centroids.size() / sample + 1;
    std::size_t repeats = 0;
    for (std::size_t i = 1; i < centroids.size(); i += stride) {
        repeats += centroids.mz[i] == centroids.mz[i - 1] ? 1 : 0;
    }
    return repeats * stride * 20 > centroids.size();
}

}  // namespace ionpilot
