#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <span>

#include "chemistry/alphabet.h"
#include "chemistry/linker.h"
#include "scoring/spectrum.h"

namespace ionpilot {

/// A peptide, and what hangs on it.
struct AttachedChain {
    std::span<const ResidueCode> residues;
    /// The linked residues, from 0. They differ only in a loop link, between which a broken bond frees
    /// nothing.
    std::size_t first_site = 0;
    std::size_t last_site = 0;
    Mass attached = 0;  ///< The linker, with any partner.
    bool has_partner = false;
};

/// How much likelier a spectrum's peaks are if a chain made some of them than by chance, as a logarithm.
/// Linear peptides are scored alike, so that all can compete. It allocates nothing. One for each thread.
class ChainScorer {
public:
    using PeakSet = std::bitset<Spectrum::max_peaks>;

    struct Score {
        float log_likelihood = 0;
        PeakSet explained;
    };

    /// All three outlive it.
    ChainScorer(const Spectrum& spectrum, const Alphabet& alphabet, const Linker& linker) noexcept
        : spectrum_(spectrum), alphabet_(alphabet), linker_(linker) {}

    /// Of a precursor of this mass and charge. A peak counts once, and not at all if it is `taken`.
    [[nodiscard]] Score score(const AttachedChain& chain, Mass precursor, Charge charge,
                              const PeakSet& taken = {}) const noexcept;

private:
    class Tally;

    const Spectrum& spectrum_;
    const Alphabet& alphabet_;
    const Linker& linker_;
};

}  // namespace ionpilot
