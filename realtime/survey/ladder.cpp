#include "survey/ladder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "survey/intensity_level.h"
#include "survey/lanes.h"

namespace ionpilot {
namespace {

// Evidence is in natural log odds, and intensities are in levels: binary logarithms.

/// How much rarer each charge is than a chance pair of peaks in a digest's survey scan.
constexpr std::array<float, max_envelope_charge + 1> charge_cost{0, 2, 1, 1.5F, 2.5F, 4, 4.5F, 5, 5};

/// Errors in m/z have long tails, so their cost grows linearly, to this at the edge of the tolerance.
constexpr float mz_error_cost = 5;
/// Strong peaks are fewer than weak ones, and so less often there by accident. For each level above the
/// floor.
constexpr float strength_evidence = 0.5F;

/// Of a peak's level about averagine's: for any peak, for each squared rung from the seed as compositions
/// differ, and for one at the floor, where ions are few.
constexpr float base_variance = 0.08F;
constexpr float composition_variance = 0.03F;
constexpr float counting_variance = 0.4F;

/// A peak may fall short by this many levels for nothing. More has a cost for each level, up to a limit,
/// since a close neighbour can displace even a strong peak.
constexpr float free_shortfall = 0.5F;
constexpr float shortfall_cost = 2;
constexpr float greatest_shortfall_cost = 6;

/// An envelope on the very rungs of a stronger one is more often that one's fringe than a second species,
/// and the more so for each level that it is weaker.
constexpr float shared_ladder_cost = 4;
constexpr float shared_ladder_cost_per_level = 1.5F;

constexpr float same_call_as_before_evidence = 3;

/// Never positive. `at_most` is the most intensity that can be where `expected_level` should be.
Lanes shortfall_evidence(Lanes expected_level, float at_most) noexcept {
    const Lanes shortfall = larger(expected_level - (intensity_level(at_most) + free_shortfall), Lanes{});
    return larger(shortfall * -shortfall_cost, Lanes{} - greatest_shortfall_cost);
}

/// Weighs four alignments at once, a lane each, as the rungs come in.
class AlignmentOdds {
public:
    AlignmentOdds(const Ladder& ladder, const PeakLedger& ledger, const ExpectedPattern& pattern) noexcept
        : ladder_(ladder),
          ledger_(ledger),
          pattern_(pattern),
          floor_(ledger.region(ladder.seed).floor),
          base_presence_(ledger.region(ladder.seed).match_evidence -
                         strength_evidence * intensity_level(floor_)),
          cost_per_mz_(mz_error_cost / (ledger.tolerance() * ladder.seed_mz)),
          first_isotope_(std::max(pattern.apex - 2, 0)),
          seed_intensity_(ledger[ladder.seed].unexplained),
          scale_variance_(base_variance + counting_variance * floor_ / seed_intensity_) {
        const Lanes seed_levels = load_lanes(pattern.levels_from(first_isotope_));
        scale_ = intensity_level(seed_intensity_) - seed_levels;
        // A seed is its envelope's strongest peak, which an isotope far below the apex seldom is.
        evidence_ = seed_levels - *pattern.levels_from(pattern.apex) - charge_cost[ladder.charge];
    }

    [[nodiscard]] int lowest_rung() const noexcept { return -(first_isotope_ + lane_count - 1); }
    [[nodiscard]] int highest_rung() const noexcept {
        return std::min(3 + pattern_.apex, ExpectedPattern::isotopes - 1 - first_isotope_);
    }

    /// Returns whether the rung has a peak. A peak that fits counts in favour. One that is too strong, or
    /// already explained, may hide ours and counts for nothing. One that is too weak or absent counts
    /// against.
    bool weigh(int rung, PeakNumber peak) noexcept {
        const float mz = ladder_.mz(rung);
        const Lanes expected = scale_ + load_lanes(pattern_.levels_from(first_isotope_ + rung));
        if (peak == no_peak) {
            evidence_ += shortfall_evidence(expected, floor_);
            return false;
        }

        const PeakLedger::Entry& entry = ledger_[peak];
        const float level = intensity_level(entry.unexplained);
        const float presence =
            base_presence_ + strength_evidence * level - cost_per_mz_ * std::abs(ledger_.mz(peak) - mz);
        const float precision =
            1 / (scale_variance_ + base_variance + composition_variance * static_cast<float>(rung * rung) +
                 counting_variance * floor_ / entry.intensity);
        const Lanes deviation = level - expected;
        const Lanes match = presence - deviation * deviation * (precision / 2);
        evidence_ += larger(match, shortfall_evidence(expected, entry.intensity));

        // Each peak that fits refines the scale, as in a Kalman filter, so a noisy seed is not charged twice.
        const float gain = scale_variance_ * precision;
        scale_ += match > 0 ? gain * deviation : Lanes{};
        scale_variance_ -= gain * scale_variance_;
        rival_ = stronger(rival_, either((entry.owners & ladder_.owner_bit()) != 0, entry.intensity, 0));
        return true;
    }

    void weigh_preceding_scan() noexcept {
        const PeakLedger::Preceding before = ledger_[ladder_.seed].preceding;
        const IntLanes same = (IntLanes{0, 1, 2, 3} + first_isotope_ == before.isotope) &
                              (IntLanes{} + ladder_.charge == before.charge);
        evidence_ += same ? Lanes{} + same_call_as_before_evidence : Lanes{};
    }

    [[nodiscard]] Alignment best() const noexcept {
        float evidence = largest(evidence_);
        const IntLanes worse = (evidence_ < evidence) & 1;
        const int lane = worse[0] * (1 + worse[1] * (1 + worse[2]));
        if (rival_ > 0) {
            const float levels_weaker = std::max(intensity_level(rival_ / seed_intensity_), 0.0F);
            evidence -= shared_ladder_cost + shared_ladder_cost_per_level * levels_weaker;
        }
        return {first_isotope_ + lane, evidence};
    }

private:
    const Ladder& ladder_;
    const PeakLedger& ledger_;
    const ExpectedPattern& pattern_;
    float floor_;
    float base_presence_;  ///< The evidence in a perfectly placed peak of level 0.
    float cost_per_mz_;
    int first_isotope_;  ///< The seed's isotope in lane 0.
    float seed_intensity_;
    float scale_variance_;
    float rival_ = 0;  ///< The strongest peak that an envelope of the same charge already has.
    Lanes scale_{};    ///< The level of the whole envelope.
    Lanes evidence_{};
};

}  // namespace

Alignment align(const Ladder& ladder, const PeakLedger& ledger, const ExpectedPattern& pattern) noexcept {
    AlignmentOdds odds(ladder, ledger, pattern);
    // Peaks are looked up ahead of need, so that the end of a ladder is known without a wait for memory.
    PeakNumber above = ledger.find(ladder.mz(1));
    PeakNumber below = ledger.find(ladder.mz(-1));
    // Upwards first, so that the scale is settled before the monoisotope is judged.
    for (int rung = 1;; ++rung) {
        const PeakNumber peak = std::exchange(above, ledger.find(ladder.mz(rung + 1)));
        if (!odds.weigh(rung, peak) || rung >= odds.highest_rung()) break;
    }
    for (int rung = -1; odds.weigh(rung, below) && rung > odds.lowest_rung();) {
        below = ledger.find(ladder.mz(--rung));
    }
    odds.weigh_preceding_scan();
    return odds.best();
}

}  // namespace ionpilot
