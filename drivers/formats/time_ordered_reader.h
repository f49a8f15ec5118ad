#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>

#include "base/progress_callback.h"
#include "formats/spectrum_reader.h"

namespace ionpilot {

class ScanSpool;

/// A SpectrumReader whose scans come, and are numbered, in time order; equal times keep the file's order.
/// A scan without a time takes that of the one before it in the file. One thread at a time.
///
/// An mzML file that a skim of its times shows to be in order is streamed. Any other file is parsed once,
/// by the constructor, into a temporary file, and costs 16 bytes of memory a scan.
class TimeOrderedReader {
public:
    /// `on_progress` follows the constructor's own skim or parse.
    explicit TimeOrderedReader(const std::filesystem::path& path,
                               const ProgressCallback& on_progress = ignore_progress);
    ~TimeOrderedReader();

    [[nodiscard]] bool next(RecordedScan& scan);
    [[nodiscard]] double progress() const noexcept;
    [[nodiscard]] const ReadReport& report() const noexcept { return reader_.report(); }

private:
    [[nodiscard]] bool next_in_file(RecordedScan& scan);

    SpectrumReader reader_;
    std::unique_ptr<ScanSpool> spool_;  ///< Null when the file is in order.
    std::uint64_t sequence_ = 0;
    RunTime last_time_s_ = 0;
};

}  // namespace ionpilot
