#pragma once

#include <cstdint>
#include <vector>

#include "index/peptide_index.h"
#include "search/match.h"
#include "search/run_model.h"

namespace ionpilot {

/// The proteins that have enough peptides, and a guess at which precursors are more of theirs.
/// One thread at a time; only the constructor allocates.
class CloseOut {
public:
    /// The index outlives this object. `enough` is from 1 to `most_peptides`.
    CloseOut(const PeptideIndex& index, int enough);
    static constexpr int most_peptides = 16;

    /// An accepted match. Only a peptide of one protein alone counts towards closing it.
    void add(const Match& match, const RunModel& model) noexcept;

    /// Whether a closed protein has an unmodified, fully cleaved peptide of this mass that is due about now.
    /// False until the run has a retention model.
    [[nodiscard]] bool covers(Mass measured, RunTime time_s) const noexcept;

private:
    [[nodiscard]] bool is_closed(ProteinSetId set) const noexcept;
    [[nodiscard]] bool is_plain(const Peptide& peptide) const noexcept;

    const PeptideIndex& index_;
    std::size_t enough_;
    std::vector<std::uint32_t> peptides_;  ///< `enough_` places for each protein, 0 where empty.
    RunModel model_;
};

}  // namespace ionpilot
