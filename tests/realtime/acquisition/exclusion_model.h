#pragma once

#include <algorithm>
#include <vector>

#include "acquisition/acquisition_settings.h"
#include "base/random.h"
#include "chemistry/mass.h"

namespace ionpilot::test {

/// Dynamic exclusion as the manual states it, by trying everything against everything.
class ExclusionModel {
public:
    explicit ExclusionModel(const ExclusionSettings& settings) : settings_(settings) {}

    void note_fragmented(Mz mono_mz, Charge charge, RunTime now) {
        fragmented_.push_back({mono_mz, charge, now});
        const auto repeats = std::ranges::count_if(fragmented_, [&](const Ion& ion) {
            return now < ion.time_s + settings_.repeat_window_s && is_near(ion.mono_mz, mono_mz);
        });
        if (repeats >= settings_.repeat_count) excluded_.push_back({mono_mz, charge, now});
    }

    [[nodiscard]] bool contains(Mz mono_mz, Charge charge, RunTime now) const {
        return std::ranges::any_of(excluded_, [&](const Ion& ion) {
            if (now >= ion.time_s + settings_.duration_s) return false;
            if (is_near(ion.mono_mz, mono_mz)) return true;
            if (ion.charge != charge && !settings_.other_charges) return false;
            for (int step = -settings_.isotopes; step <= settings_.isotopes; ++step) {
                const Mass mass = neutral_mass(ion.mono_mz, ion.charge) + step * isotope_step;
                if (is_near(mz_of(mass, charge), mono_mz)) return true;
            }
            return false;
        });
    }

private:
    struct Ion {
        Mz mono_mz;
        Charge charge;
        RunTime time_s;
    };

    [[nodiscard]] bool is_near(Mz excluded, Mz mz) const {
        const auto& side = mz < excluded ? settings_.tolerance_low : settings_.tolerance_high;
        return std::max(mz - excluded, excluded - mz) <= side.value_or(settings_.tolerance).at(excluded);
    }

    ExclusionSettings settings_;
    std::vector<Ion> fragmented_;
    std::vector<Ion> excluded_;
};

inline ExclusionSettings random_exclusion(Random& random) {
    const auto tolerance = [&] {
        return random.below(4) == 0 ? Tolerance::dalton(random.uniform(0.001, 1.5))
                                    : Tolerance::ppm(random.uniform(2, 40));
    };
    ExclusionSettings settings{.duration_s = random.below(8) == 0 ? 0 : random.uniform(0.5, 10),
                               .repeat_count = 1 + static_cast<int>(random.below(2) * random.below(3)),
                               .repeat_window_s = random.uniform(0.5, 10),
                               .tolerance = tolerance(),
                               .isotopes = static_cast<int>(random.below(4)),
                               .other_charges = random.below(2) == 0,
                               .capacity = 1000};
    if (random.below(2) == 0) settings.tolerance_low = tolerance();
    if (random.below(2) == 0) settings.tolerance_high = tolerance();
    return settings;
}

}  // namespace ionpilot::test
