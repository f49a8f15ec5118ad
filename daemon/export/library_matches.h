#pragma once

#include <limits>
#include <map>
#include <string>
#include <vector>

#include "export/export.h"
#include "library/library_entry.h"

namespace ionpilot {

struct ExportedMatch {
    std::string file;
    std::string spectrum_id;
    float score = 0;
    RunTime time_s = 0;
    Mz precursor_mz = 0;
    LibraryEntry entry;                       ///< Without peaks until its spectrum is found.
    bool chimeric = false;                    ///< It is a further match, or its spectrum has an accepted one.
    std::vector<LibraryEntry> better_ranked;  ///< The accepted matches to its spectrum that come before it.
    /// How unlike the match the spectrum is that gave the peaks. An id need not be unique in its file.
    double distance = std::numeric_limits<double>::infinity();
};

/// By peptide and charge.
using ExportedMatches = std::map<std::string, ExportedMatch>;

struct LibraryMatches {
    ExportedMatches matches;
    std::string rule;  ///< How they were chosen, as "at 1% FDR".
};

/// The best accepted match of each precursor in a run's psms.tsv. Unless the source names a q-value, those
/// are left out whose own chance of being wrong is above the run's FDR threshold. Throws InputError, also if
/// none is left.
[[nodiscard]] LibraryMatches choose_library_matches(const ExportSource& source);

}  // namespace ionpilot
