#pragma once

#include <span>
#include <vector>

#include "scoring/likelihood.h"

namespace ionpilot {

/// A collision spectrum of a known peptide, reduced to what a fragment model predicts.
struct FragmentExample {
    /// The spectrum has peaks.
    FragmentExample(const Alphabet& alphabet, const Peptide& peptide, Charge charge,
                    const Spectrum& spectrum);

    struct Ion {
        std::size_t bond;
        std::size_t channel;
        float observed;  ///< Its share of the square-root intensity of all matched ions.
    };

    Bonds bonds;
    std::vector<Ion> ions;  ///< Those that the rules allow and the spectrum's range holds.
};

/// Minimises the cross-entropy between predicted and observed shares. Deterministic.
[[nodiscard]] CollisionWeights fit_fragment_weights(std::span<const FragmentExample> examples);

/// The mean cosine between predicted and observed square-root intensities.
[[nodiscard]] double mean_cosine(const CollisionWeights& weights, std::span<const FragmentExample> examples);

}  // namespace ionpilot
