#include "acquisition/adaptive/fitted_window.h"

#include <algorithm>

#include "chemistry/mass.h"

namespace ionpilot {

FittedWindow fit_window(const Envelope& envelope, const SurveyAnalyser& analyser, Mz width,
                        Mz narrowest) noexcept {
    constexpr Mass mass_per_mean_neutron = 1650;
    constexpr float pure_enough = 0.5F;
    constexpr float worth_the_lost_ions = 1.5F;
    const auto around = [&](Mz centre, Mz its_width) {
        const MzRange window = MzRange::around(centre, its_width);
        return FittedWindow{window, analyser.purity(envelope, window)};
    };
    const Mz spacing = isotope_spacing(envelope.charge);
    const Mz mean_offset = envelope.mono_mz * envelope.charge / mass_per_mean_neutron * spacing;
    const FittedWindow full =
        around(std::min(envelope.mono_mz + mean_offset, envelope.apex_mz + width / 3), width);
    if (full.purity > pure_enough) return full;
    const FittedWindow narrow = around(std::max(envelope.apex_mz - spacing, envelope.mono_mz) + spacing / 2,
                                       std::min(std::max(spacing + 0.3, narrowest), width));
    return narrow.purity > worth_the_lost_ions * full.purity ? narrow : full;
}

}  // namespace ionpilot
