#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/scan.h"
#include "survey/peak_lookup.h"

namespace ionpilot {

/// One scan's peaks, with how much of each no envelope has yet explained.
class PeakLedger {
public:
    /// What the peak at the same m/z was in the scan before. All zero when it was part of no envelope.
    struct Preceding {
        std::uint8_t charge = 0;
        std::uint8_t isotope = 0;
        std::uint8_t scans = 0;
    };

    struct Entry {
        float intensity = 0;
        float unexplained = 0;
        Preceding preceding;
        std::uint8_t owners = 0;  ///< Bit z - 1 is set once an envelope of charge z has taken from it.
    };

    /// What the peaks around an m/z say about detection and about chance there.
    struct Region {
        float floor = 0;           ///< The weakest intensity recorded.
        float match_evidence = 0;  ///< The log odds that a peak just where one is expected is no accident.
    };

    explicit PeakLedger(std::size_t capacity);

    /// Intensities are above zero, and `tolerance` is a fraction of m/z.
    void assign(Peaks peaks, float tolerance) noexcept;

    [[nodiscard]] PeakNumber find(float mz) const noexcept { return lookup_.find(mz); }
    [[nodiscard]] float mz(PeakNumber peak) const noexcept { return lookup_.mz(peak); }
    [[nodiscard]] float tolerance() const noexcept { return lookup_.tolerance(); }
    [[nodiscard]] Region region(PeakNumber peak) const noexcept { return regions_[(peak - 1) / region_size]; }

    /// The entry of `no_peak` has no intensity, so that callers need not branch on it.
    Entry& operator[](PeakNumber peak) noexcept { return entries_[peak]; }
    const Entry& operator[](PeakNumber peak) const noexcept { return entries_[peak]; }

private:
    static constexpr std::size_t region_size = 32;

    PeakLookup lookup_;
    std::vector<Entry> entries_;
    std::vector<Region> regions_;
};

}  // namespace ionpilot
