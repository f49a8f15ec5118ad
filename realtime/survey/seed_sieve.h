#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "survey/peak_ledger.h"
#include "survey/seed_list.h"

namespace ionpilot {

/// Leaves out the seeds and the charges that are not worth a fit. That is most of them, in no order that a
/// processor could predict, so nothing here branches on a peak.
class SeedSieve {
public:
    /// Few enough that little is claimed between sifting a seed and fitting it.
    static constexpr std::size_t capacity = 32;

    /// Takes up to `capacity` seeds and keeps their order. Valid until the next call.
    [[nodiscard]] std::span<const Seed> sift(std::span<const Seed> seeds, const PeakLedger& ledger) noexcept;

private:
    std::array<Seed, capacity> seeds_;
};

}  // namespace ionpilot
