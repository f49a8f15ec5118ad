#pragma once

#include <cstdint>
#include <vector>

#include "index/peptide_index.h"
#include "search/match.h"
#include "search/run_model.h"

namespace ionpilot {

/// The proteins identified so far, and what they say of a precursor that has not been fragmented. Both
/// questions go by mass and composition alone, which a decoy shares with its target, so neither tilts the
/// FDR. One thread at a time; only the constructor allocates.
class SeenProteins {
public:
    /// Peptides are counted up to this many a protein.
    static constexpr int most_peptides = 16;

    /// The index outlives this object.
    explicit SeenProteins(const PeptideIndex& index);

    /// An accepted match. Only a peptide of one protein alone is counted.
    void add(const Match& match, const RunModel& model) noexcept;

    /// Whether a protein with `enough` peptides has an unmodified, fully cleaved one of this mass that is due
    /// about now. False until the run has a retention model.
    [[nodiscard]] bool closes_out(Mass measured, RunTime time_s, int enough) const noexcept;

    /// How well the peptides of these proteins explain a precursor, beside all others of its mass: 0 when
    /// none fits, and about 3 when an unmodified one of a well-covered protein is due now.
    [[nodiscard]] float expectation(Mass measured, RunTime time_s) const noexcept;

private:
    /// Calls `visit(form)` for the fully specific forms in the blocks around a mass, and returns their
    /// number.
    template <typename Visit>
    std::size_t for_each_form_near(Mass mass, Tolerance reach, const Visit& visit) const noexcept;

    /// Those of the least covered protein in the set, and of the best covered.
    [[nodiscard]] std::pair<int, int> peptides_of(ProteinSetId set) const noexcept;
    /// Its variable modifications and missed cleavages.
    [[nodiscard]] int irregularities(const Peptide& peptide) const noexcept;

    const PeptideIndex& index_;
    std::vector<std::uint32_t> keys_;   ///< `most_peptides` places for each protein.
    std::vector<std::uint8_t> counts_;  ///< How many of those are taken.
    RunModel model_;
    float mean_error_ppm_ = 2;  ///< Of the precursors, after calibration.
};

}  // namespace ionpilot
