#include "method/targeted_keys.h"

#include <array>
#include <string>

#include "method/key_binding.h"

namespace ionpilot::forms {

std::vector<MethodKey> targeted_keys(TargetedSettings& to) {
    constexpr auto modes =
        std::to_array<Spelling<TargetMode>>({{TargetMode::triggered, "triggered"}, {TargetMode::prm, "prm"}});
    return with_list_keys(
        {
            key("mode", to.mode, choice(modes),
                "Take a target when a survey scan shows it, or throughout its window."),
            key("tolerance", to.tolerance_ppm, ppm(1, 100), "On either side of a target's corrected m/z."),
            key("max_drift", to.max_drift_s, seconds(0, 1800),
                "The most by which retention times are corrected."),
            key("max_mass_drift", to.max_mass_drift_ppm, ppm(0, 100), "The most by which m/z is corrected."),
            key("repeat_interval", to.repeat_interval_s, seconds(0, 86'400),
                "The least time between triggered scans of a target, unless it grows stronger or purer."),
            key("prm_interval", to.prm_interval_s, seconds(0, 600),
                "The least time between PRM scans of a target."),
            key("isolation_width", to.isolation_width, thomson(0.1, 100),
                "The full width of a target's window."),
            key("per_cycle", to.per_cycle, integer(1, max_top_n),
                "The most targets taken after one survey scan."),
            key("unseen_per_cycle", to.unseen_per_cycle, integer(0, max_top_n),
                "The most of those that are taken at their expected apex for want of a clean triggered "
                "scan."),
            key("unseen_window", to.unseen_window_s, seconds(1, 600),
                "The length of the time around that apex."),
        },
        to.list);
}

std::vector<MethodKey> with_list_keys(std::vector<MethodKey> keys, PrecursorList& to) {
    keys.push_back(key("list", to.file, or_word<std::string>(text("a path"), "none"),
                       "A CSV or TSV file of m/z values or peptides."));
    keys.push_back(key("list_window", to.window_s, seconds(1, 86'400),
                       "The length of the window around a listed retention time."));
    return keys;
}

}  // namespace ionpilot::forms
