#include "report/exclusion_causes.h"

#include <algorithm>

#include "acquisition/dynamic_exclusion.h"
#include "chemistry/mass.h"
#include "survey/envelope.h"

namespace ionpilot {

ExclusionCauses::ExclusionCauses(const ExclusionSettings& settings) : reach_(reach_of(settings)) {}

void ExclusionCauses::add(const ExclusionCause& cause) {
    const Entry entry(cause.mono_mz, all_.size());
    in_force_.insert(std::ranges::lower_bound(in_force_, entry), entry);
    all_.push_back(cause);
}

void ExclusionCauses::release(RunTime now) {
    for (; released_ < all_.size() && all_[released_].until_s <= now; ++released_)
        in_force_.erase(std::ranges::lower_bound(in_force_, Entry(all_[released_].mono_mz, released_)));
}

std::int32_t ExclusionCauses::find(Mz mono_mz, Charge charge, std::size_t channel) const {
    constexpr double margin = 1.001;  // A tolerance is relative to the entry, and not to the ion.
    const Mass lightest = neutral_mass(mono_mz - margin * reach_.above.at(mono_mz), charge);
    const Mass heaviest = neutral_mass(mono_mz + margin * reach_.below.at(mono_mz), charge);
    // A binary search without branches, since this is asked several times for most envelopes of every scan.
    const auto first_from = [&](Mz mz) {
        auto first = in_force_.begin();
        auto count = std::ssize(in_force_);
        for (; count > 1; count -= count / 2) first += first[count / 2].first < mz ? count / 2 : 0;
        return count > 0 && first->first < mz ? first + 1 : first;
    };
    std::size_t oldest = all_.size();
    for (Charge of_entry = 1; of_entry <= max_envelope_charge; ++of_entry) {
        if (of_entry != charge && !reach_.other_charges) continue;
        for (int step = -reach_.isotopes; step <= reach_.isotopes; ++step) {
            const bool same_mz = step == 0 && of_entry == charge;
            const Mz highest = mz_of(heaviest - step * isotope_step, of_entry);
            for (auto entry = first_from(mz_of(lightest - step * isotope_step, of_entry));
                 entry != in_force_.end() && entry->first <= highest; ++entry) {
                const ExclusionCause& cause = all_[entry->second];
                if (cause.channel == channel && (same_mz || cause.charge == of_entry))
                    oldest = std::min(oldest, entry->second);
            }
        }
    }
    return oldest < all_.size() ? static_cast<std::int32_t>(oldest) : -1;
}

}  // namespace ionpilot
