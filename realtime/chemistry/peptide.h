#pragma once

#include <cstdint>

#include "base/static_vector.h"

namespace ionpilot {

inline constexpr std::size_t max_peptide_length = 64;

/// A residue together with its modifications, and those of the peptide's end if it stands at one.
/// An Alphabet gives it meaning. Zero is no residue.
using ResidueCode = std::uint8_t;

/// One modified form of a peptide, from its N-terminus.
using Peptide = StaticVector<ResidueCode, max_peptide_length>;

}  // namespace ionpilot
