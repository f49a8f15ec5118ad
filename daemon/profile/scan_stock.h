#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <vector>

#include "formats/recorded_scan.h"

namespace ionpilot {

/// A recording's MS1 and MS2 scans in memory, handed out round and round in any proportion.
class ScanStock {
public:
    /// Of a larger recording, the stretch that holds its middle is kept. Little elutes at either end.
    static constexpr std::size_t most_peaks = 20'000'000;

    /// Throws InputError, also if the file lacks either level.
    explicit ScanStock(const std::filesystem::path& recording);

    /// Of the recording's scans.
    [[nodiscard]] double survey_share() const noexcept;

    [[nodiscard]] bool holds_dia() const noexcept;

    /// The next MS2 scan, or the survey scan that came before it. The time of either goes on at the
    /// recording's own pace, so that exclusion works as it did there.
    [[nodiscard]] Scan next(bool survey) noexcept;

private:
    std::vector<RecordedScan> surveys_;
    std::vector<RecordedScan> fragments_;
    std::vector<std::size_t> survey_before_;  ///< For each MS2 scan.
    Seconds interval_s_ = 0;
    std::size_t next_fragment_ = 0;
    std::uint64_t handed_out_ = 0;
};

}  // namespace ionpilot
