#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "library/library_entry.h"

namespace ionpilot {

/// Whether "+42" is some modification's mass to the nearest dalton, or is 42.000000.
enum class WrittenMasses : std::uint8_t { rounded, exact };

/// Turns the many spellings of a modification into one name, mass and position. One thread at a time.
class ModificationSpellings {
public:
    explicit ModificationSpellings(WrittenMasses masses) : masses_(masses) {}

    /// Adds what a name, accession or mass stands for at a position of the entry's sequence.
    /// Throws UnusableEntry if it is not known.
    void add(std::string_view spelling, int position, LibraryEntry& entry);

private:
    WrittenMasses masses_;
    /// By spelling and site. A library has few, each a great many times.
    std::unordered_map<std::string, std::optional<PlacedModification>> known_;
};

/// Sorts an entry's modifications, and leaves one at each position. Those of a terminus that were written on
/// its residue move to it, and any others that share a position are summed.
void arrange_modifications(LibraryEntry& entry);

}  // namespace ionpilot
