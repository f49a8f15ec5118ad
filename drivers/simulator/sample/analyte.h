#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/units.h"

namespace ionpilot::simulator {

enum class AnalyteKind : std::uint8_t {
    peptide,         ///< Of a protein in the database, with modifications that a search can be told of.
    foreign,         ///< A peptide that is not in the database.
    cross_link,      ///< Two peptides joined by the sample's linker.
    small_molecule,  ///< Singly charged, and eluting.
    background,      ///< Singly charged, and there all the time.
};

/// A peptide whose cysteines are carbamidomethylated and whose amines carry the sample's tag, if it has one.
struct Chain {
    static constexpr int nowhere = -1;

    std::string sequence;
    std::uint32_t protein = 0;  ///< An index into the proteome. A foreign peptide borrows one's channels.
    // Positions, from 0.
    int oxidised = nowhere;
    int phosphorylated = nowhere;
    int linked = nowhere;
};

/// One kind of molecule in the sample.
struct Analyte {
    AnalyteKind kind = AnalyteKind::peptide;
    std::vector<Chain> chains;  ///< One, two for a cross-link, or none for what is no peptide.
    Mass mass = 0;
    double charges = 0;  ///< That its whole elution peak brings into the instrument.
    /// The same for a molecule in every sample. It seeds whatever rules cannot tell of its behaviour.
    std::uint64_t identity = 0;
};

}  // namespace ionpilot::simulator
