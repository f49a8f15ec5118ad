#pragma once

#include <cstddef>
#include <span>

#include "base/scan.h"
#include "survey/envelope.h"
#include "survey/ladder.h"
#include "survey/pattern_table.h"
#include "survey/peak_ledger.h"
#include "survey/seed_list.h"
#include "survey/thinned_peaks.h"

namespace ionpilot {

/// Explains a list of centroids as isotope envelopes. One thread at a time.
///
/// Each seed in turn, strongest first, starts the likeliest envelope that it could belong to. That envelope
/// takes its share of its peaks, and what is left stays for the weaker envelopes that overlap it.
class EnvelopeFinder {
public:
    /// `capacity` is the most peaks in one call, and no more than a PeakNumber counts. Once a call has
    /// fitted `most_fits` ladders, it leaves the weaker seeds untried.
    EnvelopeFinder(std::size_t capacity, std::size_t most_fits)
        : thinned_(capacity), ledger_(capacity), seeds_(capacity), most_fits_(most_fits) {}

    /// Intensities are above zero, and `tolerance` is a fraction of m/z. `preceding` are the envelopes of the
    /// scan before, which count in favour of the same call again. Stops early if `room` fills.
    [[nodiscard]] std::span<const Envelope> find(Peaks peaks, float tolerance,
                                                 std::span<const Envelope> preceding,
                                                 std::span<Envelope> room) noexcept;

    [[nodiscard]] const PatternTable& patterns() const noexcept { return patterns_; }

private:
    void mark_preceding(std::span<const Envelope> preceding) noexcept;
    [[nodiscard]] float own_seed_intensity(const Ladder& ladder, int seed_isotope) const noexcept;
    [[nodiscard]] Envelope claim(Ladder ladder, int seed_isotope, Peaks peaks) noexcept;

    PatternTable patterns_;
    ThinnedPeaks thinned_;
    PeakLedger ledger_;
    SeedList seeds_;
    std::size_t most_fits_;
};

}  // namespace ionpilot
