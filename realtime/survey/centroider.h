#pragma once

#include <cstddef>

#include "base/scan.h"
#include "survey/strongest_peaks.h"

namespace ionpilot {

/// Turns a profile spectrum into one peak for each summit, without allocating. One thread at a time.
class Centroider {
public:
    /// Of more than `capacity` summits, the most intense are kept.
    explicit Centroider(std::size_t capacity = 20'000) : peaks_(capacity) {}

    /// A peak's intensity is its height. The result is valid until the next call.
    [[nodiscard]] Peaks centroid(Peaks profile) noexcept;

    /// Sums the centroids of an ion-mobility frame, which lists an ion once for each step of mobility at
    /// which it arrived, into one peak for each ion. The result is valid until the next call.
    [[nodiscard]] Peaks merge_mobility(Peaks frame) noexcept;

private:
    StrongestPeaks peaks_;
};

/// Whether centroids repeat their m/z as those of an ion-mobility frame do.
[[nodiscard]] bool is_mobility_frame(Peaks centroids) noexcept;

}  // namespace ionpilot
