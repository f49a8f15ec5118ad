#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace ionpilot {

/// Durations of any length in fixed memory. Each doubling is split into 64 buckets, so a quantile is never
/// too low and at most 1/64 too high; the count and the maximum are exact.
/// One thread at a time: give each thread its own and merge them afterwards.
class LatencyHistogram {
public:
    using Duration = std::chrono::nanoseconds;

    /// A negative duration counts as zero.
    void record(Duration duration) noexcept {
        duration = std::max(duration, Duration::zero());
        ++buckets_[bucket_of(static_cast<std::uint64_t>(duration.count()))];
        ++count_;
        max_ = std::max(max_, duration);
    }

    void merge(const LatencyHistogram& other) noexcept {
        for (std::size_t i = 0; i < buckets_.size(); ++i) buckets_[i] += other.buckets_[i];
        count_ += other.count_;
        max_ = std::max(max_, other.max_);
    }

    [[nodiscard]] std::uint64_t count() const noexcept { return count_; }
    [[nodiscard]] Duration max() const noexcept { return max_; }

    /// The duration that `share` (0 to 1) of those recorded do not exceed; zero when there are none.
    [[nodiscard]] Duration quantile(double share) const noexcept {
        if (count_ == 0) return max_;
        const double rank = std::max(1.0, std::ceil(share * static_cast<double>(count_)));
        std::uint64_t seen = 0;
        for (std::size_t i = 0; i < buckets_.size(); ++i) {
            seen += buckets_[i];
            if (static_cast<double>(seen) >= rank) return std::min(upper_edge(i), max_);
        }
        return max_;
    }

private:
    static constexpr std::size_t split_bits = 6;
    static constexpr std::size_t split = std::size_t{1} << split_bits;

    static constexpr std::size_t bucket_of(std::uint64_t ns) noexcept {
        const std::size_t shift = std::bit_width(ns | split) - (split_bits + 1);
        return shift * split + (ns >> shift);
    }
    static constexpr Duration upper_edge(std::size_t bucket) noexcept {
        const std::size_t shift = std::max(bucket, split) / split - 1;
        return Duration(((bucket - shift * split + 1) << shift) - 1);
    }

    std::array<std::uint64_t, (64 - split_bits) * split> buckets_{};
    std::uint64_t count_ = 0;
    Duration max_{};
};

[[nodiscard]] constexpr double to_microseconds(std::chrono::nanoseconds duration) noexcept {
    return std::chrono::duration<double, std::micro>(duration).count();
}

/// What is reported of a histogram.
struct LatencyQuantiles {
    std::uint64_t count = 0;
    double p50_us = 0;
    double p90_us = 0;
    double p99_us = 0;
    double p999_us = 0;
    double max_us = 0;

    [[nodiscard]] static LatencyQuantiles of(const LatencyHistogram& histogram) noexcept {
        const auto at = [&](double share) { return to_microseconds(histogram.quantile(share)); };
        return {histogram.count(), at(0.5), at(0.9), at(0.99), at(0.999), to_microseconds(histogram.max())};
    }
};

}  // namespace ionpilot
