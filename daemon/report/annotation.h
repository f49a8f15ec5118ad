#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "base/scan.h"
#include "library/peptide_notation.h"
#include "survey/centroider.h"

namespace ionpilot {

/// What a page needs of an MS2 scan: its strongest centroids, and how to read them.
struct KeptSpectrum {
    static constexpr std::size_t most_peaks = 200;

    Activation activation = Activation::unknown;
    Tolerance tolerance;
    std::vector<float> mz;
    std::vector<float> intensity;
};

/// One of a match's peptides.
struct MatchedChain {
    std::string peptide;  ///< ProForma.
    int linked_site = 0;  ///< From 1, in a cross-link; otherwise 0.
};

/// Names the peaks of a matched spectrum, for assets/spectrum.js to draw. One thread at a time.
class SpectrumAnnotator {
public:
    /// Without a tolerance it goes by the scan, as the search does.
    explicit SpectrumAnnotator(std::optional<Tolerance> fragment_tolerance = {})
        : tolerance_(fragment_tolerance) {}

    void keep(const Scan& scan, KeptSpectrum& kept);

    /// The peaks that have a name, and the strongest of the others. A linked site carries whatever the
    /// precursor weighs beyond its chain. Null if a peptide cannot be read.
    [[nodiscard]] nlohmann::json annotate(const KeptSpectrum& spectrum, std::span<const MatchedChain> chains,
                                          Mz precursor_mz, Charge charge);

private:
    std::optional<Tolerance> tolerance_;
    Centroider centroider_{KeptSpectrum::most_peaks};
    StrongestPeaks strongest_{KeptSpectrum::most_peaks};
    PeptideNotation notation_{WrittenMasses::exact};
};

}  // namespace ionpilot
