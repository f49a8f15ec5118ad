#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string_view>

#include "formats/read_report.h"
#include "formats/recorded_scan.h"

namespace ionpilot {

/// Streams the scans of an mzML, mzXML, MGF, .ms2 or journal file, plain or gzipped, in the order of the
/// file. The format is told by content. One thread at a time.
///
/// Every scan keeps the contracts of base/scan.h, and every precursor has an m/z. A scan may have no peaks,
/// and one above level 1 may have no precursor. A spectrum that cannot be read is skipped and counted.
class SpectrumReader {
public:
    /// Throws InputError when the file cannot be opened or is in another format.
    explicit SpectrumReader(const std::filesystem::path& path);
    SpectrumReader(SpectrumReader&&) noexcept;
    SpectrumReader& operator=(SpectrumReader&&) noexcept;
    ~SpectrumReader();

    /// Overwrites `scan` with the next one, numbered from 1; false at the end. Throws InputError when the
    /// file is malformed, exceeds a limit or turns out to have no usable spectrum.
    [[nodiscard]] bool next(RecordedScan& scan);

    /// Whether the file gives the time of the scan last read. If not, its `time_s` is 0.
    [[nodiscard]] bool time_stated() const noexcept;

    /// A `KEY=value` line of the MGF spectrum last read, or of the file's head. Give the key in capitals.
    /// Valid until the next call of `next`.
    [[nodiscard]] std::optional<std::string_view> parameter(std::string_view key) const;

    /// From 0 to 1.
    [[nodiscard]] double progress() const noexcept;
    /// Complete once `next` has returned false.
    [[nodiscard]] const ReadReport& report() const noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace ionpilot
