#include "survey/envelope_finder.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "survey/seed_sieve.h"

namespace ionpilot {
namespace {

/// The log odds that an envelope must exceed, and that one seeded by another's leavings must.
constexpr float least_evidence = 2;
constexpr float least_evidence_from_leavings = 4;

/// Every envelope also has peaks at the steps of the charges that divide its own. When it has this much
/// evidence, they are not worth a fit. Bit z of `divisors` stands for charge z.
constexpr float decisive_evidence = 8;
constexpr std::array<unsigned, max_envelope_charge + 1> divisors{0,    0,      0b10, 0b10,   0b110,
                                                                 0b10, 0b1110, 0b10, 0b10110};

struct Choice {
    Ladder ladder;  ///< Its seed is `no_peak` when no charge has enough evidence.
    Alignment alignment;
    std::size_t fits = 0;
};

Choice likeliest_envelope(Seed seed, const PeakLedger& ledger, const PatternTable& patterns) noexcept {
    Choice best;
    const PeakLedger::Entry entry = ledger[seed.peak];
    // A stronger seed that was sifted with this one may have claimed either of its peaks since.
    if (entry.unexplained == 0) return best;
    best.alignment.evidence = either(entry.owners == 0, least_evidence, least_evidence_from_leavings);
    for (unsigned charges = seed.charges; charges != 0;) {
        const Ladder ladder{seed.peak, ledger.mz(seed.peak), highest_charge(charges)};
        charges ^= 1U << ladder.charge;
        if (!next_rung_is_free(ladder, ledger)) continue;
        ++best.fits;
        const Alignment alignment = align(ladder, ledger, patterns.at(ladder.mass()));
        charges &= ~(divisors[ladder.charge] * static_cast<unsigned>(alignment.evidence > decisive_evidence));
        if (alignment.evidence > best.alignment.evidence) {
            best.ladder = ladder;
            best.alignment = alignment;
        }
    }
    return best;
}

/// Whether a peak is a ripple on the flank of a far stronger one. Fourier transforms leave these beside every
/// isotope, where they would pass for an envelope of their own.
bool is_side_lobe(Peaks peaks, std::size_t index) noexcept {
    constexpr std::size_t neighbours = 2;
    constexpr float least_ratio = 20;
    const Mz reach = 80e-6 * peaks.mz[index];
    const float parent = least_ratio * peaks.intensity[index];
    const auto is_parent = [&](std::size_t other) {
        return other < peaks.size() && either(std::abs(peaks.mz[other] - peaks.mz[index]) < reach,
                                              peaks.intensity[other], 0) > parent;
    };
    for (std::size_t distance = 1; distance <= neighbours; ++distance) {
        if (is_parent(index - distance) || is_parent(index + distance)) return true;
    }
    return false;
}

/// Sums over an envelope's isotopes, taken in rising order.
struct Tally {
    PeakNumber apex = no_peak;
    int apex_isotope = 0;
    float apex_intensity = 0;
    float intensity = 0;
    int peaks = 0;
    int last_isotope = 0;
    float product = 0;
    double own_squares = 0;
    float share_squares = 0;

    void add(PeakNumber peak, int isotope, float own, float share) noexcept {
        if (own > apex_intensity) {
            apex = peak;
            apex_isotope = isotope;
            apex_intensity = own;
        }
        intensity += own;
        peaks += peak == no_peak ? 0 : 1;
        last_isotope = peak == no_peak ? last_isotope : isotope;
        product += own * share;
        own_squares += double{own} * own;
        share_squares += share * share;
    }

    [[nodiscard]] float cosine() const noexcept {
        return std::min(product / static_cast<float>(std::sqrt(own_squares * share_squares)), 1.0F);
    }
};

std::uint8_t scans_showing(Charge charge, int seed_isotope, PeakLedger::Preceding before) noexcept {
    const int same =
        static_cast<int>(before.charge == charge) & static_cast<int>(before.isotope == seed_isotope);
    return static_cast<std::uint8_t>(std::min(1 + same * before.scans, 255));
}

}  // namespace

[[gnu::flatten]] std::span<const Envelope> EnvelopeFinder::find(Peaks peaks, float tolerance,
                                                                std::span<const Envelope> preceding,
                                                                std::span<Envelope> room) noexcept {
    peaks = thinned_.thin(peaks);
    ledger_.assign(peaks, tolerance);
    mark_preceding(preceding);
    std::size_t count = 0;
    std::size_t fits = 0;
    SeedSieve sieve;
    for (std::span<const Seed> seeds = seeds_.list(peaks, tolerance); !seeds.empty();) {
        const std::span<const Seed> batch = seeds.first(std::min(SeedSieve::capacity, seeds.size()));
        seeds = seeds.subspan(batch.size());
        for (const Seed seed : sieve.sift(batch, ledger_)) {
            if (fits >= most_fits_ || count == room.size()) return room.first(count);
            const Choice best = likeliest_envelope(seed, ledger_, patterns_);
            fits += best.fits;
            if (best.ladder.seed == no_peak || is_side_lobe(peaks, seed.peak - 1)) continue;
            room[count++] = claim(best.ladder, best.alignment.seed_isotope, peaks);
        }
    }
    return room.first(count);
}

void EnvelopeFinder::mark_preceding(std::span<const Envelope> preceding) noexcept {
    // Weakest first, so that a shared peak remembers the strongest.
    for (std::size_t i = preceding.size(); i-- > 0;) {
        const Envelope& envelope = preceding[i];
        const Ladder ladder{.seed_mz = static_cast<float>(envelope.mono_mz), .charge = envelope.charge};
        // The apex or a neighbour of it will be the seed now.
        const int first = std::max(envelope.apex_isotope - 1, 0);
        for (int isotope = first; isotope < first + 3; ++isotope) {
            ledger_[ledger_.find(ladder.mz(isotope))].preceding = {
                static_cast<std::uint8_t>(ladder.charge), static_cast<std::uint8_t>(isotope), envelope.scans};
        }
    }
}

/// All that is left of the seed, unless its two strongest fellows agree that it is too tall to be ours alone.
float EnvelopeFinder::own_seed_intensity(const Ladder& ladder, int seed_isotope) const noexcept {
    constexpr float clearly_shared = 0.7F;
    constexpr float well_above_floor = 3;
    const auto& shares = patterns_.at(ladder.mass()).shares;
    const float left = ledger_[ladder.seed].unexplained;
    const float reliable = well_above_floor * ledger_.region(ladder.seed).floor;
    float implied = 0;
    for (const int rung : {1, seed_isotope == 0 ? 2 : -1}) {
        const float fellow = ledger_[ledger_.find(ladder.mz(rung))].intensity;
        implied = stronger(
            implied,
            either(fellow > reliable, fellow * shares[seed_isotope] / shares[seed_isotope + rung], left));
        if (implied >= clearly_shared * left) return left;
    }
    return implied;
}

Envelope EnvelopeFinder::claim(Ladder ladder, int seed_isotope, Peaks peaks) noexcept {
    constexpr float least_tail = 0.01F;  // Of the floor. Sulfur makes a tail far heavier than averagine's.
    const auto& shares = patterns_.at(ladder.mass()).shares;
    const float floor = ledger_.region(ladder.seed).floor;
    const float seed_intensity = own_seed_intensity(ladder, seed_isotope);
    const float scale = seed_intensity / shares[seed_isotope];

    Tally tally{.apex = ladder.seed, .apex_isotope = seed_isotope, .apex_intensity = seed_intensity};
    const auto take = [&](PeakNumber peak, int isotope, float own) {
        ledger_[peak].unexplained -= own;
        ledger_[peak].owners |= ladder.owner_bit() * static_cast<int>(own > 0);
        tally.add(peak, isotope, own, shares[isotope]);
    };
    const auto take_own_part = [&](PeakNumber peak, int isotope) {
        take(
            peak, isotope,
            own_intensity(ledger_[peak].unexplained, scale * shares[isotope], isotope - seed_isotope, floor));
    };

    for (int isotope = 0; isotope < seed_isotope; ++isotope)
        take_own_part(ledger_.find(ladder.mz(isotope - seed_isotope)), isotope);
    take(ladder.seed, seed_isotope, seed_intensity);
    for (int isotope = seed_isotope + 1; isotope < ExpectedPattern::isotopes; ++isotope) {
        const PeakNumber peak = ledger_.find(ladder.mz(isotope - seed_isotope));
        if (scale * shares[isotope] < either(peak == no_peak, floor, floor * least_tail)) break;
        take_own_part(peak, isotope);
    }

    return {.mono_mz = peaks.mz[tally.apex - 1] - tally.apex_isotope * double{rung_spacings[ladder.charge]},
            .charge = ladder.charge,
            .intensity = tally.intensity,
            .apex_mz = peaks.mz[tally.apex - 1],
            .apex_intensity = tally.apex_intensity,
            .fit = tally.cosine(),
            .apex_isotope = static_cast<std::uint8_t>(tally.apex_isotope),
            .peaks = static_cast<std::uint8_t>(tally.peaks),
            .isotopes = static_cast<std::uint8_t>(tally.last_isotope + 1),
            .scans = scans_showing(ladder.charge, seed_isotope, ledger_[ladder.seed].preceding)};
}

}  // namespace ionpilot
