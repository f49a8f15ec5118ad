#pragma once

#include <array>
#include <span>

#include "acquisition/adaptive/trace_table.h"
#include "survey/envelope.h"

namespace ionpilot {

/// The chance that an MS2 scan identifies its precursor: the chance that the precursor is a peptide of the
/// database at all, times the chance that the scan has signal enough. Both are logistic, start from
/// common-sense weights, and are learned from the run's own results.
class ChanceModel {
public:
    /// What is known of a precursor before it is fragmented.
    struct Precursor {
        std::array<float, 9> nature{};  ///< For the first chance.
        float log_intensity = 0;        ///< Less the run's typical, since instruments differ in their units.
        float log_purity = 0;
        float log_mass = 0;
    };

    /// Keeps track of the typical intensity.
    void observe(std::span<const Envelope> envelopes) noexcept;

    [[nodiscard]] Precursor describe(const Envelope& envelope, const Trace& trace) const noexcept;

    [[nodiscard]] float identifiable(const Precursor& precursor) const noexcept;
    /// `log_fill` is that of the fill time over the method's usual one.
    [[nodiscard]] float signal(const Precursor& precursor, float log_fill) const noexcept;

    /// From the first attempt on a precursor only, since later ones are made on those that failed.
    void learn(const Precursor& precursor, float log_fill, bool identified) noexcept;

private:
    using Inputs = std::array<float, 5>;
    [[nodiscard]] static Inputs signal_inputs(const Precursor& precursor, float log_fill) noexcept;

    /// Bias; seen once; seen twice; two peaks only; three; misfit; 3+; 4+ or more; expectation.
    std::array<float, 9> nature_weights_{1.0F, -0.7F, -0.3F, -0.5F, -0.2F, -0.5F, 0, -0.5F, 0.7F};
    /// Bias; the logs of intensity, fill, purity and mass.
    Inputs signal_weights_{2, 1, 0.8F, 0.5F, -0.5F};
    double log_intensity_sum_ = 0;
    double envelopes_seen_ = 0;
    float typical_log_intensity_ = 0;
    float lessons_ = 0;
};

}  // namespace ionpilot
