#include "scoring/likelihood.h"

#include <bit>
#include <cstring>

namespace ionpilot {

Annotation Annotator::annotate(const Peptide& peptide, Charge charge, const Spectrum& spectrum,
                               const FragmentModel& model) noexcept {
    describer_.describe(peptide, charge, bonds_);
    predict_ions(model, bonds_, charge, spectrum, prediction_);

    const RankModel ranks = RankModel::of(spectrum);
    const float log_peaks = fast_log(static_cast<float>(spectrum.peaks().size()));
    float log_likelihood = prediction_.log_all_missing;
    std::size_t count = 0;
    for (std::size_t first_bond = 0; first_bond < bonds_.count; first_bond += 4) {
        std::uint64_t ions = 0;
        std::memcpy(&ions, &prediction_.near_a_peak[first_bond], sizeof ions);
        for (; ions != 0; ions &= ions - 1) {
            const auto bit = static_cast<std::size_t>(std::countr_zero(ions));
            const std::size_t bond = first_bond + bit / channel_count;
            const std::size_t channel = bit % channel_count;
            const float mz = prediction_.mz[bond][channel];
            const Spectrum::Peak* peak = spectrum.find(mz);
            if (peak == nullptr) continue;

            // Errors follow a Laplace distribution.
            const float spread = spectrum.error_spread() * spectrum.tolerance_at(mz);
            const float log_closeness = -std::abs(peak->mz - mz) / spread - fast_log(2 * spread) +
                                        log_charge_agreement(peak->charge, model.channels[channel].charge);
            const float gain =
                ranks.gain(*peak, log_peaks, prediction_.log_share[bond][channel], log_closeness);
            const auto index = static_cast<std::uint8_t>(peak - spectrum.peaks().data());
            matches_[count++] = {static_cast<std::uint8_t>(bond), static_cast<std::uint8_t>(channel), index,
                                 peak->mz - mz, gain};
            const float best = std::max(best_gain_[index], gain);
            log_likelihood += best - best_gain_[index];
            best_gain_[index] = best;
        }
    }
    const std::span matches(matches_.data(), count);
    for (const IonMatch& match : matches) best_gain_[match.peak] = 0;
    return {spectrum, model, prediction_, matches, log_likelihood};
}

}  // namespace ionpilot
