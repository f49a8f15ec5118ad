#include "survey/seed_sieve.h"

#include <cstdint>
#include <numeric>
#include <utility>

#include "survey/ladder.h"

namespace ionpilot {
namespace {

/// Above this charge, two peaks alone say nothing about which isotopes they are.
constexpr Charge highest_charge_of_a_pair = 4;

/// 1 or 0.
unsigned worth_aligning(const Ladder& ladder, const PeakLedger& ledger) noexcept {
    const bool has_third_peak = (ledger.find(ladder.mz(-1)) | ledger.find(ladder.mz(2))) != no_peak;
    const unsigned enough_peaks =
        unsigned{ladder.charge <= highest_charge_of_a_pair} | unsigned{has_third_peak};
    return enough_peaks & unsigned{next_rung_is_free(ladder, ledger)} &
           unsigned{ladder.mass() <= PatternTable::max_mass};
}

}  // namespace

std::span<const Seed> SeedSieve::sift(std::span<const Seed> seeds, const PeakLedger& ledger) noexcept {
    std::size_t unexplained = 0;
    for (const Seed seed : seeds) {
        seeds_[unexplained] = seed;
        unexplained += static_cast<std::size_t>(ledger[seed.peak].unexplained > 0);
    }

    // Each round judges one charge of every seed that has any left.
    std::array<unsigned, capacity> worthy_charges{};
    std::array<unsigned, capacity> waiting{};
    std::iota(waiting.begin(), waiting.end(), 0);
    for (std::size_t count = unexplained; count > 0;) {
        for (const unsigned i : std::span(waiting).first(std::exchange(count, 0))) {
            Seed& seed = seeds_[i];
            const Ladder ladder{seed.peak, ledger.mz(seed.peak), highest_charge(seed.charges)};
            worthy_charges[i] |= worth_aligning(ladder, ledger) << ladder.charge;
            seed.charges ^= 1U << ladder.charge;
            waiting[count] = i;
            count += static_cast<std::size_t>(seed.charges != 0);
        }
    }

    std::size_t kept = 0;
    for (std::size_t i = 0; i < unexplained; ++i) {
        seeds_[kept] = {seeds_[i].peak, static_cast<std::uint16_t>(worthy_charges[i])};
        kept += static_cast<std::size_t>(worthy_charges[i] != 0);
    }
    return {seeds_.data(), kept};
}

}  // namespace ionpilot
