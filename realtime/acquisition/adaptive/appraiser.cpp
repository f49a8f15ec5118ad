#include "acquisition/adaptive/appraiser.h"

#include <algorithm>

namespace ionpilot {

Appraisal Appraiser::appraise(const Trace& trace, const ChanceModel::Precursor& precursor) const noexcept {
    constexpr float near_miss_identifiable = 0.85F;
    constexpr float ample_signal = 0.7F;
    // A failure at some signal says that the peptide needs more than that, or is not in the database.
    // A scan that is no better may still succeed by luck, or at another energy.
    const bool other_energy = can_change_energy_ && trace.best_signal > ample_signal;
    const float luck =
        trace.attempts == 0 ? 0 : (other_energy ? 0.1F : 0.05F) / static_cast<float>(trace.attempts);
    float identifiable = chances.identifiable(precursor);
    identifiable =
        identifiable * (1 - trace.best_signal * 0.85F) / (1 - identifiable * trace.best_signal * 0.85F);
    if (trace.near_miss) identifiable = std::max(identifiable, near_miss_identifiable);
    if (trace.attempts > 0) identifiable *= retry_trust_;

    Appraisal best{.surplus = -1e9};
    for (std::size_t step = 0; step < fills.steps().size(); ++step) {
        const FillSteps::Step& fill = fills.steps()[step];
        const float signal = chances.signal(precursor, fill.log_fill);
        const float beyond_failure = std::max(signal - trace.best_signal, 0.0F) / (1 - trace.best_signal);
        const float chance = identifiable * (beyond_failure + luck * signal * (1 - beyond_failure));
        const float surplus = chance - price_ * static_cast<float>(fill.cost_s);
        if (surplus > best.surplus) best = {step, chance, surplus, other_energy};
    }
    return best;
}

bool Appraiser::pays_to_wait(const Trace& trace, ChanceModel::Precursor precursor,
                             const Appraisal& now) const noexcept {
    constexpr float log_expected_growth = 0.6F;
    constexpr float chance_of_seeing_it_again = 0.75F;
    // Most weak precursors show in one or two scans only, so a first sighting may be the last.
    if (!trace.rising || trace.sightings == 1) return false;
    precursor.log_intensity += log_expected_growth;
    precursor.log_purity *= 0.7F;

    return chance_of_seeing_it_again * appraise(trace, precursor).surplus > now.surplus;
}

void Appraiser::note_retry(float chance, bool succeeded) noexcept {
    constexpr float step = 0.02F;
    retry_trust_ = std::clamp(retry_trust_ * (1 + step * ((succeeded ? 1.0F : 0.0F) - chance)), 0.2F, 1.0F);
}

void Appraiser::adjust_price(double demand) noexcept {
    const auto factor = static_cast<float>(1 + 0.12 * (std::clamp(demand, 0.0, 2.0) - 1));
    price_ = std::clamp(price_ * factor, 0.05F, 500.0F);
}

}  // namespace ionpilot
