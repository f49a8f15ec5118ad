#pragma once

#include <filesystem>
#include <memory>

#include "formats/read_report.h"
#include "library/library_entry.h"

namespace ionpilot {

/// Streams the target entries of a spectral library: MSP, sptxt, mzSpecLib text, or a DIA-NN, Spectronaut or
/// OpenSWATH table, plain or gzipped. The format is told by content. A table is held in memory until it has
/// been read. One thread at a time.
///
/// Every entry has a peak. One peptide and charge may have several entries. Decoys, entries that name no
/// peptide and malformed ones are skipped and counted.
class LibraryReader {
public:
    /// Throws InputError when the file cannot be opened or is in another format.
    explicit LibraryReader(const std::filesystem::path& path);
    LibraryReader(LibraryReader&&) noexcept;
    LibraryReader& operator=(LibraryReader&&) noexcept;
    ~LibraryReader();

    /// Overwrites `entry` with the next one; false at the end. Throws InputError when the file is damaged or
    /// turns out to have no usable entry.
    [[nodiscard]] bool next(LibraryEntry& entry);

    /// Complete once `next` has returned false.
    [[nodiscard]] const ReadReport& report() const noexcept;

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace ionpilot
