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
    struct Entry {
        float intensity = 0;
        float unexplained = 0;
        std::uint16_t owner_charge = 0;  ///< Of the last envelope to take from it.
        std::uint16_t preceding = 0;     ///< The envelope at this m/z in the scan before, counted from 1.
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
