#pragma once

#include <array>

#include "scoring/ion_matching.h"

namespace ionpilot {

/// A peptide set beside a spectrum.
struct Annotation {
    const Spectrum& spectrum;
    const FragmentModel& model;
    const Bonds& bonds;
    const PredictedIons& predicted;
    const MatchedIons& matched;
    /// The log of how much likelier the peaks are if the peptide made them than if they lie where they
    /// do by chance. A peak counts once, for the ion that explains it best.
    float log_likelihood = 0;

    [[nodiscard]] const IonChannel& channel(IonId ion) const noexcept {
        return model.channels[channel_of(ion)];
    }
};

/// Matches peptides of one alphabet against spectra. One for each thread.
class Annotator {
public:
    explicit Annotator(const Alphabet& alphabet) noexcept : describer_(alphabet) {}

    /// Valid until the next call. The spectrum has peaks.
    [[nodiscard]] Annotation annotate(const Peptide& peptide, Charge charge, const Spectrum& spectrum,
                                      const FragmentModel& model,
                                      std::span<const ObservedIon> observed = {}) noexcept;

private:
    PredictedIons predicted_{};
    MatchedIons matched_{};
    BondDescriber describer_;
    Bonds bonds_;
    std::array<float, Spectrum::max_peaks> best_gain_{};  ///< All zero between calls.
};

}  // namespace ionpilot
