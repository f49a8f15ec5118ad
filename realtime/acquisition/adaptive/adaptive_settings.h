#pragma once

#include <vector>

#include "base/units.h"

namespace ionpilot {

/// A peptide that an earlier injection identified.
struct KnownPeptide {
    Mass mass = 0;
    RunTime time_s = 0;

    bool operator==(const KnownPeptide&) const = default;
};

/// The strategy also obeys the filters and the isolation width of DdaSettings.
struct AdaptiveSettings {
    /// The MS2 time planned, on average, before a part of the range is surveyed again.
    Seconds cycle_s = 4.5;
    int survey_segments = 4;
    float longest_fill_ms = 128;
    bool quick_scans = true;
    int retries = 2;
    bool wait_for_apex = true;
    bool fit_windows = true;
    bool exclude_identified = true;
    bool learn = true;
    bool expect_peptides = true;
    int close_out_peptides = 0;  ///< A protein with this many is closed; 0 closes none.

    std::vector<KnownPeptide> known_peptides;
    Seconds known_reach_s = 60;  ///< How far from its earlier time a known peptide is passed over.

    bool operator==(const AdaptiveSettings&) const = default;
};

}  // namespace ionpilot
