#pragma once

#include <deque>
#include <filesystem>
#include <string>

#include "output/atomic_file.h"
#include "output/tsv_writer.h"
#include "run/recorder_queue.h"

namespace ionpilot {

/// Reads an MS2 or MS3 scan's reporters without allocating. `requested` stands in for a first precursor
/// that the scan does not state.
[[nodiscard]] ReporterScan read_reporters(const Scan& scan, const ReporterSettings& settings,
                                          const Precursor& requested = {});

/// Writes reporters.tsv: a row for each MS3 scan, and for each MS2 scan that shows a reporter.
/// One thread only.
class ReporterLog {
public:
    ReporterLog(const std::filesystem::path& folder, IsobaricTag tag, std::string file);

    /// Scans from now on come from another file.
    void begin_file(std::string file);
    void add(const ReporterScan& scan);
    void commit() { output_.commit(); }

private:
    /// Null if no recent MS2 scan had its precursor.
    [[nodiscard]] const ReporterScan* parent_of(const ReporterScan& ms3) const;

    AtomicFile output_;
    TsvWriter table_;
    std::string file_;
    std::deque<ReporterScan> recent_ms2_;  ///< The newest first.
};

}  // namespace ionpilot
