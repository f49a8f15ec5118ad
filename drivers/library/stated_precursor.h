#pragma once

#include <optional>

#include "library/library_entry.h"
#include "library/library_source.h"

namespace ionpilot {

/// The neutral mass of an entry's peptide, with its modifications.
[[nodiscard]] Mass modified_mass(const LibraryEntry& entry) noexcept;

/// The neutral mass that a draft states, if its m/z is calculated and has three decimals or more.
[[nodiscard]] std::optional<Mass> exact_stated_mass(const EntryDraft& draft) noexcept;

/// Makes an entry agree with the precursor m/z that its draft states, if it does: finds a charge that is left
/// out, and fixed modifications that are left implicit. Returns whether it added any. Throws UnusableEntry.
bool settle_precursor(const EntryDraft& draft, LibraryEntry& entry);

}  // namespace ionpilot
