#pragma once

#include <optional>

#include "base/precursor_call.h"
#include "base/scan.h"
#include "index/peptide_index.h"
#include "search/match.h"
#include "search/search_settings.h"

namespace ionpilot {

/// Identifies MS2 spectra. One for each thread; all its memory is taken at construction.
class Searcher {
public:
    Searcher(const PeptideIndex& index, const SearchSettings& settings);

    /// The scan is centroided. The result depends on the arguments alone, and is empty when no peptide
    /// of the precursor's mass matches a peak.
    [[nodiscard]] std::optional<Match> search(const Scan& scan, const PrecursorCalls& calls) noexcept;
};

}  // namespace ionpilot
