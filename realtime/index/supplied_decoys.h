#pragma once

#include <span>
#include <vector>

#include "chemistry/protein.h"

namespace ionpilot {

/// The proteins that are not decoys which another program added to the FASTA.
///
/// An entry is such a decoy when its accession carries a customary mark ("DECOY_", "rev_", "_REVERSED" and
/// the like) and either the accession without the mark is present too, or at least a fifth of the entries
/// are marked. So a real protein called REV_HV1H2 stays. When every entry is marked, all of them stay.
[[nodiscard]] std::vector<const Protein*> without_supplied_decoys(std::span<const Protein> proteins);

}  // namespace ionpilot
