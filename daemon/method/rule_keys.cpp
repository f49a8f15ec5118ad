#include "method/rule_keys.h"

#include "method/key_binding.h"

namespace ionpilot::forms {

std::vector<MethodKey> follow_up_keys(FollowUpSettings& to) {
    Fragmentation& how = to.fragmentation;
    return {
        key("neutral_losses", to.neutral_losses, list(dalton(1, 2000), 0, 32),
            "Masses whose loss from the precursor triggers a follow-up."),
        key("loss_rank", to.loss_rank, integer(1, 1000),
            "A loss must be among this many most intense peaks."),
        key("diagnostic_ions", to.diagnostic_ions, list(thomson(10, 20'000), 0, 32),
            "Fragments that trigger one."),
        key("min_ion_height", to.min_ion_height, real(0, 1),
            "Of a diagnostic ion, as a share of the most intense peak."),
        key("tolerance", to.tolerance, maybe(tolerance(1000, 2), "auto"),
            "For both. `auto` is 0.4 Th in an ion trap and otherwise 20 ppm."),
        key("activation", how.activation, choice(activation_spellings),
            "Of the follow-up, as are the next four."),
        key("energy", how.energies,
            list_as<decltype(how.energies)>(as<float>(real(0, 200)), 1, max_energy_steps),
            "Several are stepped within the scan."),
        key("reaction_time", how.reaction_time_ms, or_word(milliseconds(0.01, 2000), "auto"),
            "How long the activation lasts."),
        key("agc_target", to.agc_target, or_word(real(100, 1e8), "auto"), "Charges to collect."),
        key("max_fill", to.max_fill_ms, or_word(milliseconds(0.001, 8000), "auto"),
            "The longest time spent collecting them."),
        key("max_age", to.max_age_s, seconds(0.01, 600),
            "A follow-up not requested this long after its trigger is dropped."),
    };
}

std::vector<MethodKey> watchdog_keys(WatchdogSettings& to) {
    return {
        key("spray_floor", to.spray_floor, or_word(real(0.001, 0.9), "off"),
            "The share of the usual ion current under which the spray counts as lost."),
        key("mass_drift", to.mass_drift_ppm, or_word(ppm(0.5, 1000), "off"),
            "How far the precursor error may move from where it began."),
        key("identification_floor", to.identification_floor, or_word(real(0.001, 0.9), "off"),
            "The share of the usual identification rate under which it has collapsed."),
    };
}

}  // namespace ionpilot::forms
