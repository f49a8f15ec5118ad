#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>

#include "formats/spectrum_reader.h"

namespace ionpilot {

class ScanSpool;

/// A SpectrumReader whose scans come, and are numbered, in time order; equal times keep the file's order.
/// One thread at a time.
///
/// A file that a skim of its times shows to be in order is streamed. Any other is parsed once, by the
/// constructor, into a temporary file, and costs 16 bytes of memory a scan.
class TimeOrderedReader {
public:
    explicit TimeOrderedReader(const std::filesystem::path& path);
    ~TimeOrderedReader();

    [[nodiscard]] bool next(RecordedScan& scan);
    [[nodiscard]] double progress() const noexcept;
    [[nodiscard]] const ReadReport& report() const noexcept { return reader_.report(); }

private:
    SpectrumReader reader_;
    std::unique_ptr<ScanSpool> spool_;  ///< Null when the file is in order.
    std::uint64_t sequence_ = 0;
};

}  // namespace ionpilot
