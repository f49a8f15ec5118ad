#pragma once

#include <cstdint>
#include <optional>

#include "base/scan.h"
#include "search/match.h"

namespace ionpilot {

/// From one match and those that reached the loop before it.
struct LiveQValues {
    double psm = 1;
    double peptide = 1;
    double protein = 1;  ///< Of the best of the peptide's proteins.
};

/// What the search made of one MS2 scan, as the loop learns it.
struct Identification {
    std::uint64_t sequence = 0;  ///< Of the scan, as are the next two.
    RequestId request_id = 0;
    RunTime time_s = 0;
    std::optional<Match> match;  ///< Empty when no peptide matched a peak.
    LiveQValues q_values;
    /// A target whose live q-value is within the method's FDR threshold.
    bool accepted = false;
    Precursor precursor;  ///< As it was isolated.
    std::optional<float> faims_volts;
    int rank = 1;  ///< The further peptides of a chimeric spectrum follow its first, one by one.
};

/// Targets accepted at the FDR threshold, each level by its own q-value.
struct IdentificationCounts {
    std::uint64_t psms = 0;
    std::uint64_t peptides = 0;
    std::uint64_t proteins = 0;               ///< Groups.
    std::optional<std::uint64_t> crosslinks;  ///< Spectra of pairs, in a run that is searched for them.

    bool operator==(const IdentificationCounts&) const = default;
};

}  // namespace ionpilot
