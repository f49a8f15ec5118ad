#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "library/library_entry.h"
#include "library/modification_spellings.h"

namespace ionpilot {

/// Reads modified peptides as the programs that make libraries write them. One thread at a time.
class PeptideNotation {
public:
    explicit PeptideNotation(WrittenMasses masses = WrittenMasses::rounded) : spellings_(masses) {}

    /// Sets an entry's sequence and modifications. An exact `stated_mass` may tell what an unknown
    /// modification is. Throws UnusableEntry.
    void read(std::string_view peptide, LibraryEntry& entry, std::optional<Mass> stated_mass = {});

    /// The same with the modifications of MSP's `Mods=`, "2/0,A,Acetyl/4,C,CAM" or "2(0,A,Acetyl)(4,C,CAM)",
    /// which take the place of those in the peptide. They count from 0 or from 1, as their letters show or
    /// else as `from_one` says.
    void read(std::string_view peptide, std::string_view listed, bool from_one, LibraryEntry& entry,
              std::optional<Mass> stated_mass);

    [[nodiscard]] const ModificationSpellings& spellings() const noexcept { return spellings_; }

private:
    /// Sets the sequence, and `tags_` to what is written among its letters.
    void take_apart(std::string_view peptide, LibraryEntry& entry);
    void add_tags(LibraryEntry& entry, std::optional<Mass> stated_mass);

    ModificationSpellings spellings_;
    std::vector<WrittenModification> tags_;
};

}  // namespace ionpilot
