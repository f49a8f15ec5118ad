#include "acquisition/dynamic_exclusion.h"

namespace ionpilot {

ExclusionReach reach_of(const ExclusionSettings& settings) noexcept {
    return {.below = settings.tolerance_low.value_or(settings.tolerance),
            .above = settings.tolerance_high.value_or(settings.tolerance),
            .isotopes = settings.isotopes,
            .other_charges = settings.other_charges};
}

DynamicExclusion::DynamicExclusion(const ExclusionSettings& settings)
    : settings_(settings),
      excluded_(settings.capacity, reach_of(settings)),
      recent_(settings.repeat_count > 1 ? settings.capacity : 1, reach_of(settings)),
      listed_(settings.list.entries, reach_of(settings)) {}

void DynamicExclusion::advance(RunTime now) noexcept {
    now_ = now;
    excluded_.release(now);
    recent_.release(now);
}

void DynamicExclusion::note_fragmented(Mz mono_mz, Charge charge) noexcept {
    if (settings_.duration_s <= 0) return;
    if (settings_.repeat_count > 1) {
        recent_.exclude(mono_mz, 0, now_ + settings_.repeat_window_s);
        if (recent_.count_at(mono_mz) < settings_.repeat_count) return;
    }
    excluded_.exclude(mono_mz, charge, now_ + settings_.duration_s);
}

}  // namespace ionpilot
