#pragma once

#include <span>

#include "base/scan.h"
#include "library/library_entry.h"

namespace ionpilot {

/// Of the peaks that `entry` has from a scan of several peptides, keeps those that are fragments of its own
/// and of none of the `better_ranked`, as the search shared them out.
void keep_own_peaks(LibraryEntry& entry, std::span<const LibraryEntry> better_ranked, const ScanHeader& scan);

}  // namespace ionpilot
