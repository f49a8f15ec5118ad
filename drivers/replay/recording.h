#pragma once

#include <cstddef>
#include <deque>
#include <filesystem>

#include "formats/time_ordered_reader.h"

namespace ionpilot {

/// A file's scans in time order, ready to be sent. One thread at a time.
class Recording {
public:
    /// How many scans past an MS1 are counted towards its budget, and so held in memory.
    static constexpr std::size_t max_lookahead = 2000;

    /// With `recorded_budget`, each MS1 allows as many requests as there are MS2 scans before the next MS1.
    /// Reads the first scan, so a file that is of no use throws InputError here.
    Recording(const std::filesystem::path& path, bool recorded_budget,
              const ProgressCallback& on_opening = ignore_progress);

    [[nodiscard]] bool finished() const noexcept { return ahead_.empty(); }
    /// Until it is finished. Valid until `advance`.
    [[nodiscard]] Scan current() const noexcept { return ahead_.front().view(); }
    /// Throws InputError where the file is malformed.
    void advance();

    [[nodiscard]] double progress() const noexcept { return reader_.progress(); }
    [[nodiscard]] const std::filesystem::path& path() const noexcept { return path_; }
    [[nodiscard]] const ReadReport& report() const noexcept { return reader_.report(); }

private:
    bool read_one_more();
    void prepare_current();

    std::filesystem::path path_;
    bool recorded_budget_;
    TimeOrderedReader reader_;
    bool exhausted_ = false;
    std::deque<RecordedScan> ahead_;
};

}  // namespace ionpilot
