#include "survey/envelope_finder.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

namespace ionpilot {
namespace {

/// The log odds that an envelope must exceed, and that one seeded by another's leavings must.
constexpr float least_evidence = 2;
constexpr float least_evidence_from_leavings = 4;

/// Above this charge, two peaks alone say nothing about which isotopes they are.
constexpr Charge highest_charge_of_a_pair = 4;

/// Whether a peak is a ripple on the flank of a far stronger one. Fourier transforms leave these beside every
/// isotope, where they would pass for an envelope of their own.
bool is_side_lobe(Peaks peaks, std::size_t index) noexcept {
    constexpr std::size_t neighbours = 3;
    constexpr double reach = 80e-6;
    constexpr float greatest_share = 0.05F;
    const Mz mz = peaks.mz[index];
    float strongest = 0;
    for (std::size_t i = index - std::min(index, neighbours);
         i < std::min(index + neighbours + 1, peaks.size()); ++i) {
        const bool near = std::abs(peaks.mz[i] - mz) < reach * mz;
        strongest = std::max(strongest, peaks.intensity[i] * static_cast<float>(near));
    }
    return peaks.intensity[index] < greatest_share * strongest;
}

std::uint8_t scans_showing(const Envelope& envelope, const Envelope* preceding) noexcept {
    if (preceding == nullptr || preceding->charge != envelope.charge) return 1;
    const bool same = std::abs(preceding->mono_mz - envelope.mono_mz) * envelope.charge < 0.5;
    return static_cast<std::uint8_t>(same ? std::min(preceding->scans + 1, 255) : 1);
}

}  // namespace

std::span<const Envelope> EnvelopeFinder::find(Peaks peaks, float tolerance,
                                               std::span<const Envelope> preceding,
                                               std::span<Envelope> room) noexcept {
    ledger_.assign(peaks, tolerance);
    mark_preceding(preceding);
    std::size_t count = 0;
    std::size_t fits = 0;
    for (const Seed seed : seeds_.list(peaks, tolerance)) {
        if (fits >= most_fits_ || count == room.size()) break;
        const PeakLedger::Entry entry = ledger_[seed.peak];
        if (entry.unexplained == 0) continue;
        const Envelope* before = entry.preceding == 0 ? nullptr : &preceding[entry.preceding - 1];

        Ladder best_ladder;
        Alignment best{.evidence = entry.owner_charge == 0 ? least_evidence : least_evidence_from_leavings};
        for (unsigned charges = seed.charges; charges != 0; charges &= charges - 1) {
            const Ladder ladder{seed.peak, ledger_.mz(seed.peak), std::countr_zero(charges)};
            if (!worth_aligning(ladder)) continue;
            ++fits;
            const Alignment alignment = align(ladder, ledger_, patterns_.at(ladder.mass()), before);
            if (alignment.evidence > best.evidence) {
                best = alignment;
                best_ladder = ladder;
            }
        }
        if (best_ladder.seed == no_peak || is_side_lobe(peaks, seed.peak - 1)) continue;

        Envelope& envelope = room[count++] = claim(best_ladder, best.seed_isotope, peaks);
        envelope.scans = scans_showing(envelope, before);
    }
    return room.first(count);
}

void EnvelopeFinder::mark_preceding(std::span<const Envelope> preceding) noexcept {
    // Weakest first, so that a shared peak remembers the strongest. Any of the three may be the seed now.
    for (std::size_t number = preceding.size(); number > 0; --number) {
        const Envelope& envelope = preceding[number - 1];
        const auto apex = static_cast<float>(envelope.apex_mz);
        const float spacing = rung_spacings[envelope.charge];
        const float below = std::max(apex - spacing, static_cast<float>(envelope.mono_mz));
        ledger_[ledger_.find(below)].preceding = static_cast<std::uint16_t>(number);
        ledger_[ledger_.find(apex)].preceding = static_cast<std::uint16_t>(number);
        ledger_[ledger_.find(apex + spacing)].preceding = static_cast<std::uint16_t>(number);
    }
}

bool EnvelopeFinder::worth_aligning(const Ladder& ladder) const noexcept {
    if (ladder.mass() > PatternTable::max_mass || ledger_[ledger_.find(ladder.mz(1))].unexplained == 0)
        return false;
    return ladder.charge <= highest_charge_of_a_pair ||
           (ledger_.find(ladder.mz(-1)) | ledger_.find(ladder.mz(2))) != no_peak;
}

/// All that is left of the seed, unless its two strongest fellows agree that it is too tall to be ours alone.
float EnvelopeFinder::own_seed_intensity(const Ladder& ladder, int seed_isotope) const noexcept {
    constexpr float clearly_shared = 0.7F;
    constexpr float well_above_floor = 3;
    const auto& shares = patterns_.at(ladder.mass()).shares;
    const int other_rung = seed_isotope == 0 ? 2 : -1;
    const float next = ledger_[ledger_.find(ladder.mz(1))].intensity;
    const float other = ledger_[ledger_.find(ladder.mz(other_rung))].intensity;
    const float implied = shares[seed_isotope] * std::max(next / shares[seed_isotope + 1],
                                                          other / shares[seed_isotope + other_rung]);
    const float left = ledger_[ladder.seed].unexplained;
    const bool shared = implied < clearly_shared * left &&
                        std::min(next, other) > well_above_floor * ledger_.region(ladder.seed).floor;
    return shared ? implied : left;
}

Envelope EnvelopeFinder::claim(const Ladder& ladder, int seed_isotope, Peaks peaks) noexcept {
    constexpr float least_tail = 0.01F;  // Of the floor. Sulfur makes a tail far heavier than averagine's.
    const auto& shares = patterns_.at(ladder.mass()).shares;
    const float floor = ledger_.region(ladder.seed).floor;
    const float seed_intensity = own_seed_intensity(ladder, seed_isotope);
    const float scale = seed_intensity / shares[seed_isotope];

    Envelope envelope{
        .mono_mz = peaks.mz[ladder.seed - 1] - seed_isotope * double{rung_spacings[ladder.charge]},
        .charge = ladder.charge};
    PeakNumber apex = ladder.seed;
    double product = 0;
    double own_squares = 0;
    double share_squares = 0;
    for (int isotope = 0; isotope < ExpectedPattern::isotopes; ++isotope) {
        const int rung = isotope - seed_isotope;
        const PeakNumber peak = rung == 0 ? ladder.seed : ledger_.find(ladder.mz(rung));
        const float expected = scale * shares[isotope];
        const int shows = peak == no_peak ? 0 : 1;
        if (expected < floor * (1 - static_cast<float>(shows) * (1 - least_tail)) && rung > 0) break;

        PeakLedger::Entry& entry = ledger_[peak];
        const float own =
            rung == 0 ? seed_intensity : own_intensity(entry.unexplained, expected, rung, floor);
        entry.unexplained -= own;
        if (own > 0) entry.owner_charge = static_cast<std::uint16_t>(ladder.charge);

        envelope.intensity += own;
        apex = own > envelope.apex_intensity ? peak : apex;
        envelope.apex_intensity = std::max(envelope.apex_intensity, own);
        envelope.peaks += shows;
        envelope.isotopes = std::max<std::uint8_t>(envelope.isotopes, shows * (isotope + 1));
        product += double{own} * shares[isotope];
        own_squares += double{own} * own;
        share_squares += shares[isotope] * shares[isotope];
    }
    envelope.apex_mz = peaks.mz[apex - 1];
    envelope.fit = static_cast<float>(std::min(product / std::sqrt(own_squares * share_squares), 1.0));
    return envelope;
}

}  // namespace ionpilot
