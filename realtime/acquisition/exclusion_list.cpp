#include "acquisition/exclusion_list.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "chemistry/mass.h"

namespace ionpilot {
namespace {

Mz exclusion_bin_width(const ExclusionReach& reach) {
    constexpr Mz typical_mz = 1000;
    constexpr Mz narrowest = 0.002;
    return std::max(narrowest, reach.below.at(typical_mz) + reach.above.at(typical_mz));
}

bool is_plausible_precursor(Mz mz) {
    return mz > 0 && mz <= max_precursor_mz;
}

}  // namespace

ExclusionList::ExclusionList(std::size_t capacity, ExclusionReach reach)
    : reach_(reach),
      entries_(capacity),
      free_slots_(capacity),
      by_mz_(capacity, exclusion_bin_width(reach)),
      by_mass_(capacity, 2 * exclusion_bin_width(reach)) {
    std::iota(free_slots_.rbegin(), free_slots_.rend(), 0);
    expiries_.reserve(capacity);
}

void ExclusionList::exclude(Mz mono_mz, Charge charge, RunTime until) noexcept {
    if (!is_plausible_precursor(mono_mz)) return;
    if (free_slots_.empty()) {
        release_earliest();
        ++evicted_;
    }
    const std::uint32_t slot = free_slots_.back();
    free_slots_.pop_back();
    entries_[slot] = {mono_mz, charge};
    by_mz_.insert(slot, mono_mz);
    if (charge > 0) by_mass_.insert(slot, mass_key(mono_mz, charge));
    expiries_.push_back({until, slot});
    std::push_heap(expiries_.begin(), expiries_.end(), std::greater{});
}

void ExclusionList::release(RunTime now) noexcept {
    while (!expiries_.empty() && expiries_.front().until <= now) release_earliest();
}

void ExclusionList::release_earliest() noexcept {
    std::pop_heap(expiries_.begin(), expiries_.end(), std::greater{});
    const std::uint32_t slot = expiries_.back().slot;
    expiries_.pop_back();
    by_mz_.erase(slot);
    if (entries_[slot].charge > 0) by_mass_.erase(slot);
    free_slots_.push_back(slot);
}

bool ExclusionList::contains(Mz mono_mz, Charge charge) const noexcept {
    if (!is_plausible_precursor(mono_mz)) return false;
    const MzRange near = may_cover(mono_mz);
    const auto covers_mz = [&](std::uint32_t slot) { return covers(entries_[slot].mono_mz, mono_mz); };
    if (by_mz_.any_of(near.low, near.high, covers_mz)) return true;
    if (charge <= 0) return false;

    for (int step = -reach_.isotopes; step <= reach_.isotopes; ++step) {
        if (step == 0 && !reach_.other_charges) continue;
        const Mass shift = step * isotope_step;
        const auto covers_isotope = [&](std::uint32_t slot) {
            const Entry& entry = entries_[slot];
            return (entry.charge == charge || reach_.other_charges) &&
                   covers(mz_of(neutral_mass(entry.mono_mz, entry.charge) + shift, charge), mono_mz);
        };
        if (by_mass_.any_of(mass_key(near.low, charge) - shift, mass_key(near.high, charge) - shift,
                            covers_isotope)) {
            return true;
        }
    }
    return false;
}

int ExclusionList::count_at(Mz mono_mz) const noexcept {
    if (!is_plausible_precursor(mono_mz)) return 0;
    int count = 0;
    const MzRange near = may_cover(mono_mz);
    by_mz_.any_of(near.low, near.high, [&](std::uint32_t slot) {
        count += covers(entries_[slot].mono_mz, mono_mz) ? 1 : 0;
        return false;
    });
    return count;
}

double ExclusionList::mass_key(Mz mz, Charge charge) const noexcept {
    // Peptide masses crowd into a fifth of each dalton. Where charges cannot match, this moves them apart.
    constexpr Mass apart = 10'000.3;
    return neutral_mass(mz, charge) + (reach_.other_charges ? 0 : charge * apart);
}

bool ExclusionList::covers(Mz excluded, Mz mz) const noexcept {
    return MzRange{excluded - reach_.below.at(excluded), excluded + reach_.above.at(excluded)}.contains(mz);
}

MzRange ExclusionList::may_cover(Mz mz) const noexcept {
    // Tolerances are relative to the entry, which is not known yet, so this is a little too wide.
    constexpr double margin = 1.01;
    return {mz - margin * reach_.above.at(mz), mz + margin * reach_.below.at(mz)};
}

}  // namespace ionpilot
