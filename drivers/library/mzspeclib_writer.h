#pragma once

#include <cstdint>
#include <ostream>
#include <string>
#include <string_view>

#include "library/library_entry.h"

namespace ionpilot {

/// Writes observed spectra as an mzSpecLib 1.0 text library, from which LibraryReader gives the same entries.
class MzSpecLibWriter {
public:
    /// Writes the library's head. The stream must outlive this object.
    MzSpecLibWriter(std::ostream& stream, std::string_view library_name, std::string_view description);

    /// The entry's retention time is in seconds.
    void write(const LibraryEntry& entry, Mz measured_precursor_mz);

private:
    std::ostream& stream_;
    std::uint64_t written_ = 0;
};

/// As "[Acetyl]-PEM[Oxidation]K/2".
[[nodiscard]] std::string proforma_ion(const LibraryEntry& entry);

}  // namespace ionpilot
