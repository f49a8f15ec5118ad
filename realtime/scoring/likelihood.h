#pragma once

#include <array>
#include <span>

#include "scoring/prediction.h"

namespace ionpilot {

/// A predicted ion that has a peak.
struct IonMatch {
    std::uint8_t bond = 0;
    std::uint8_t channel = 0;
    std::uint8_t peak = 0;
    float error = 0;  ///< The peak's m/z less the ion's.
    float gain = 0;   ///< See RankModel::gain.
};

/// A peptide set beside a spectrum.
struct Annotation {
    const Spectrum& spectrum;
    const FragmentModel& model;
    const Prediction& prediction;
    std::span<const IonMatch> matches;  ///< In order of bond.
    /// The log of how much likelier the peaks are if the peptide made them than if they lie where they
    /// do by chance. A peak counts once, for the ion that explains it best.
    float log_likelihood = 0;
};

/// Matches peptides of one alphabet against spectra. One for each thread.
class Annotator {
public:
    explicit Annotator(const Alphabet& alphabet) noexcept : describer_(alphabet) {}

    /// Valid until the next call. The spectrum has peaks.
    [[nodiscard]] Annotation annotate(const Peptide& peptide, Charge charge, const Spectrum& spectrum,
                                      const FragmentModel& model) noexcept;

    /// Of the peptide annotated last.
    [[nodiscard]] const Bonds& bonds() const noexcept { return bonds_; }

private:
    BondDescriber describer_;
    Bonds bonds_;
    Prediction prediction_;
    std::array<IonMatch, Bonds::capacity * channel_count> matches_;
    std::array<float, Spectrum::max_peaks> best_gain_{};  ///< All zero between calls.
};

}  // namespace ionpilot
