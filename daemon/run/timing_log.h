#pragma once

#include <filesystem>
#include <string_view>

#include "output/atomic_file.h"
#include "output/tsv_writer.h"
#include "run/recorder_queue.h"

namespace ionpilot {

/// Writes a row for each scan's way through the loop, and another for its search. One thread only.
class TimingLog {
public:
    static constexpr std::string_view file_name = "timings.tsv";

    explicit TimingLog(const std::filesystem::path& folder);

    void add(const ScanTiming& timing);
    void commit() { output_.commit(); }

private:
    AtomicFile output_;
    TsvWriter table_;
};

}  // namespace ionpilot
