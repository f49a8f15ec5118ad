#include "acquisition/adaptive/chance_model.h"

#include <algorithm>
#include <numeric>

#include "scoring/fast_math.h"

namespace ionpilot {
namespace {

template <std::size_t Count>
float logistic_of(const std::array<float, Count>& weights, const std::array<float, Count>& inputs) {
    const float sum = std::inner_product(weights.begin(), weights.end(), inputs.begin(), 0.0F);
    return 1 / (1 + fast_exp(-std::clamp(sum, -8.0F, 8.0F)));
}

}  // namespace

void ChanceModel::observe(std::span<const Envelope> envelopes) noexcept {
    // A sample of them is enough, and they come roughly in order of intensity.
    constexpr std::size_t stride = 8;
    for (std::size_t i = std::min(stride, envelopes.size()) / 2; i < envelopes.size(); i += stride) {
        log_intensity_sum_ += fast_log(std::max(envelopes[i].intensity, 1e-20F));
        ++envelopes_seen_;
    }
    if (envelopes_seen_ > 0)
        typical_log_intensity_ = static_cast<float>(log_intensity_sum_ / envelopes_seen_);
}

ChanceModel::Precursor ChanceModel::describe(const Envelope& envelope, const Trace& trace) const noexcept {
    const float intensity = (envelope.intensity + trace.level) / 2;
    const auto is = [](bool condition) { return condition ? 1.0F : 0.0F; };
    return {.nature = {1, is(trace.sightings == 1), is(trace.sightings == 2), is(envelope.peaks <= 2),
                       is(envelope.peaks == 3), std::min(10 * (1 - envelope.fit), 2.0F),
                       is(envelope.charge == 3), is(envelope.charge >= 4), trace.expectation},
            .log_intensity =
                std::clamp(fast_log(std::max(intensity, 1e-20F)) - typical_log_intensity_, -5.0F, 5.0F),
            .log_purity = 0,
            .log_mass = fast_log(static_cast<float>(envelope.mono_mz * envelope.charge / 1600))};
}

ChanceModel::Inputs ChanceModel::signal_inputs(const Precursor& precursor, float log_fill) noexcept {
    return {1, precursor.log_intensity, log_fill, precursor.log_purity, precursor.log_mass};
}

float ChanceModel::identifiable(const Precursor& precursor) const noexcept {
    return logistic_of(nature_weights_, precursor.nature);
}

float ChanceModel::signal(const Precursor& precursor, float log_fill) const noexcept {
    return logistic_of(signal_weights_, signal_inputs(precursor, log_fill));
}

/// One step up the likelihood. The steps shrink, but never so far that a change in the run goes unnoticed.
void ChanceModel::learn(const Precursor& precursor, float log_fill, bool identified) noexcept {
    const float step = 0.006F + 0.04F * 300 / (300 + ++lessons_);
    const float nature = identifiable(precursor);
    const float enough = signal(precursor, log_fill);
    const float surprise = identified ? 1 : -nature * enough / (1 - nature * enough);
    const Inputs inputs = signal_inputs(precursor, log_fill);
    for (std::size_t i = 0; i < nature_weights_.size(); ++i)
        nature_weights_[i] += step * surprise * (1 - nature) * precursor.nature[i];
    for (std::size_t i = 0; i < inputs.size(); ++i)
        signal_weights_[i] += step * surprise * (1 - enough) * inputs[i];
    // Long fills go to weak precursors, so the two are hard to tell apart. Neither may come to look useless.
    for (const std::size_t i : {1, 2}) signal_weights_[i] = std::max(signal_weights_[i], 0.5F);
    // Nor may a stretch without peptides, such as a run's start, teach it that none is ever worth trying.
    nature_weights_[0] = std::max(nature_weights_[0], -0.5F);
    signal_weights_[0] = std::max(signal_weights_[0], -5.0F);
}

}  // namespace ionpilot
