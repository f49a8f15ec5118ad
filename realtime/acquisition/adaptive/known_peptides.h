#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "acquisition/adaptive/adaptive_settings.h"
#include "acquisition/binned_slots.h"

namespace ionpilot {

/// What earlier injections identified, by mass and time. Only the constructor allocates.
class KnownPeptides {
public:
    explicit KnownPeptides(const AdaptiveSettings& settings)
        : peptides_(settings.known_peptides),
          reach_s_(settings.known_reach_s),
          by_mass_(peptides_.size(), 0.05) {
        for (std::uint32_t slot = 0; slot < peptides_.size(); ++slot)
            by_mass_.insert(slot, peptides_[slot].mass);
    }

    [[nodiscard]] bool cover(Mass mass, RunTime time_s) const noexcept {
        const Mass reach = Tolerance::ppm(10).at(mass);
        return by_mass_.any_of(mass - reach, mass + reach, [&](std::uint32_t slot) {
            return std::abs(peptides_[slot].time_s - time_s) <= reach_s_;
        });
    }

private:
    std::vector<KnownPeptide> peptides_;
    Seconds reach_s_;
    BinnedSlots by_mass_;
};

}  // namespace ionpilot
