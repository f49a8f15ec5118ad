#pragma once

#include <cstddef>
#include <vector>

#include "chemistry/alphabet.h"
#include "library/library_entry.h"
#include "scoring/ion_matching.h"

namespace ionpilot {

inline constexpr std::size_t max_library_ions = 48;

/// The strongest of an entry's peaks that are collision ions of its peptide, each peak for one ion. Whether
/// the peaks are of high or low resolution is told by how well they fit.
[[nodiscard]] std::vector<ObservedIon> name_peaks(const LibraryEntry& entry, const Peptide& peptide,
                                                  const Alphabet& alphabet);

}  // namespace ionpilot
