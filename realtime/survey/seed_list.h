#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/scan.h"
#include "survey/peak_lookup.h"

namespace ionpilot {

/// A peak that has another one isotope step above it, and so could be the top of an envelope.
struct Seed {
    PeakNumber peak = no_peak;
    std::uint16_t charges = 0;  ///< Bit z is set when the step is that of charge z.
};

/// Of a set of charges like a seed's, which is not empty.
[[nodiscard]] inline Charge highest_charge(unsigned charges) noexcept {
    return static_cast<Charge>(std::bit_width(charges)) - 1;
}

/// Lists a scan's seeds without a sort or a search.
class SeedList {
public:
    explicit SeedList(std::size_t capacity);

    /// Strongest first, to within an eighth. `tolerance` is a fraction of m/z. Valid until the next call.
    [[nodiscard]] std::span<const Seed> list(Peaks peaks, float tolerance) noexcept;

private:
    [[nodiscard]] std::span<const Seed> in_mz_order(Peaks peaks, float tolerance) noexcept;

    std::vector<float> mz_;
    std::vector<float> intensity_;
    std::vector<Seed> by_mz_;
    std::vector<Seed> by_intensity_;
};

}  // namespace ionpilot
