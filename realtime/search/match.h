#pragma once

#include <cstdint>
#include <optional>

#include "base/units.h"
#include "chemistry/peptide.h"
#include "search/match_features.h"
#include "search/sites.h"

namespace ionpilot {

/// The best peptide for one spectrum. Plain data, so it can cross a queue.
struct Match {
    Peptide peptide;
    std::uint64_t sequence_key = 0;  ///< See Alphabet::sequence_key.
    std::uint32_t protein_set = 0;   ///< A ProteinSetId.
    /// 0 for a target, or which of its target's decoys this is, from 1.
    std::uint8_t decoy_number = 0;
    Charge charge = 0;
    Mz precursor_mz = 0;  ///< The measured monoisotopic m/z, after any correction of its isotope.
    Mass peptide_mass = 0;
    StaticVector<SiteProbability, max_mods_per_peptide> phosphosites;

    std::optional<float> library_hydrophobicity;  ///< See LibrarySpectrum.

    /// Measured less true, before any calibration. That of the fragments is a mean over the well-supported
    /// ions.
    float precursor_error_ppm = 0;
    float fragment_error_ppm = 0;
    bool low_resolution = false;  ///< Of the fragments.

    std::uint32_t candidates = 0;
    double p_value = 1;  ///< See Significance.
    double e_value = 0;
    Features features;
    float score = 0;  ///< Higher is better, and comparable between spectra. Nearly always within ±100.

    [[nodiscard]] bool decoy() const noexcept { return decoy_number != 0; }
    /// Found in a DIA scan, with fragments that elute together.
    [[nodiscard]] bool coelutes() const noexcept { return features[Feature::fragment_coelution] > 0; }
    [[nodiscard]] bool precursor_was_measured() const noexcept {
        return features[Feature::unseen_precursor] == 0;
    }
};

}  // namespace ionpilot
