#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>

#include "library/library_entry.h"

namespace ionpilot {

enum class WrittenMasses : std::uint8_t {
    rounded,  ///< "+42" is some modification's mass to the nearest dalton, and "170" may be a residue's.
    rounded_changes,  ///< Likewise, but no number is a residue's whole mass.
    exact             ///< "+42" is 42.000000, and has no name.
};

/// A name, accession or mass, and where in a sequence it stands.
struct WrittenModification {
    int position = 0;
    std::string_view spelling;
};

/// Turns the many spellings of a modification into one name, mass and position. One thread at a time.
class ModificationSpellings {
public:
    explicit ModificationSpellings(WrittenMasses masses) : masses_(masses) {}

    /// Sets the entry's modifications, in no order. A spelling that is not known is inferred from the
    /// peptide's `stated_mass`, and keeps that meaning. Throws UnusableEntry where that cannot be done.
    void place(std::span<const WrittenModification> written, std::optional<Mass> stated_mass,
               LibraryEntry& entry);

    /// Each as `"Heavy" on K is +8.014`.
    [[nodiscard]] const std::set<std::string>& inferred() const noexcept { return inferred_; }

private:
    [[nodiscard]] std::optional<PlacedModification>& meaning_of(WrittenModification written,
                                                                std::string_view sequence);
    void infer(std::span<const WrittenModification> unknown, Mass lacking, std::string_view sequence);

    WrittenMasses masses_;
    /// By spelling and site. A library has few, each a great many times.
    std::unordered_map<std::string, std::optional<PlacedModification>> known_;
    std::set<std::string> inferred_;
};

/// Sorts an entry's modifications, and leaves one at each position. Those of a terminus that were written on
/// its residue move to it, and any others that share a position are summed.
void arrange_modifications(LibraryEntry& entry);

}  // namespace ionpilot
