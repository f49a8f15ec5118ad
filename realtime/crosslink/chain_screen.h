#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "crosslink/linkable_peptides.h"
#include "scoring/spectrum.h"

namespace ionpilot {

/// Scores every linkable peptide roughly, by those of its fragments that do not hold its partner. That takes
/// one pass over the peptides, where trying every pair would take a pass for each. Only the constructor
/// allocates.
class ChainScreen {
public:
    /// Both outlive it.
    ChainScreen(const LinkablePeptides& peptides, const Alphabet& alphabet);

    /// Scores the peptides up to a mass, each at its best site. `charge` is the highest that the precursor
    /// may have.
    void run(const Spectrum& spectrum, Charge charge, Mass heaviest) noexcept;

    /// Of one of those, from 0.
    [[nodiscard]] int score(const Linkable& peptide) const noexcept {
        return scores_[static_cast<std::size_t>(&peptide - peptides_.all().data())];
    }

private:
    /// Calls `mark(cell, weight)` for each neutral mass that a peak may stand for.
    template <typename Mark>
    void for_each_cell(const Spectrum& spectrum, Charge charge, const Mark& mark) const noexcept;
    template <bool Cleavable>
    [[nodiscard]] int screen(const Linkable& peptide) const noexcept;

    const LinkablePeptides& peptides_;
    CodeMasses masses_;
    FixedMass short_stub_ = 0;
    FixedMass long_stub_ = 0;
    std::vector<std::uint8_t> evidence_;  ///< By the neutral mass of a fragment. All zero between runs.
    std::vector<std::int16_t> scores_;
};

}  // namespace ionpilot
