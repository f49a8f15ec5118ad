#pragma once

#include <cstdint>

#include "index/peptide_index.h"
#include "search/evidence_table.h"
#include "search/hypotheses.h"
#include "search/shortlist.h"

namespace ionpilot {

/// Suggests the precursors of fragments that no survey scan accounts for, by one rough sweep over every 2+
/// and 3+ peptide of a window, decoys too. Only the constructor allocates.
class PrecursorGuesser {
public:
    /// The index outlives this object.
    explicit PrecursorGuesser(const PeptideIndex& index) : index_(index) {}

    /// About the number of forms that `guess` would score.
    [[nodiscard]] std::uint64_t work(MzRange window) const noexcept;

    void guess(const Scan& scan, Tolerance fragment_tolerance, MzRange window, const RunModel& model,
               Hypotheses& guesses) noexcept;

private:
    const PeptideIndex& index_;
    Spectrum spectrum_;
    EvidenceTable evidence_;
    Shortlist forms_;
    Shortlist library_spectra_;
};

}  // namespace ionpilot
