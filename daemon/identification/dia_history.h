#pragma once

#include <optional>

#include "coelution/dia_recogniser.h"
#include "coelution/timeline.h"
#include "identification/job_pool.h"

namespace ionpilot {

/// Keeps a run's latest DIA and survey scans in the pool, where the workers read them as each other's
/// neighbours. For the loop alone. Only the constructor allocates.
class DiaHistory {
public:
    /// The pool outlives this object.
    DiaHistory(JobPool& pool, Seconds peak_width_s) : pool_(pool), timeline_(peak_width_s) {}

    /// Whether the scan is one to `add`. It must be shown every MS1 and MS2 scan, in turn.
    [[nodiscard]] bool wants(const ScanHeader& scan) noexcept;
    /// Follows `next_due` until that is empty. A survey scan is the history's own to release.
    void add(JobId job) noexcept;

    /// A DIA scan that is ready to be searched, with its `neighbours`, which stay in the pool until
    /// `release_neighbours`. When the history is full or fills a quarter of the pool, the oldest goes with
    /// those that it has.
    [[nodiscard]] std::optional<JobId> next_due(RunTime now) noexcept;
    /// The same without waiting for any, as at the end of a file. The history is empty once this is.
    [[nodiscard]] std::optional<JobId> next_left() noexcept;

    void release_neighbours(const SearchJob& job) noexcept;

private:
    [[nodiscard]] bool crowded() const noexcept;
    void forget(JobId job) noexcept;

    JobPool& pool_;
    DiaRecogniser recogniser_;
    Timeline timeline_;
    std::size_t blocks_ = 0;
};

}  // namespace ionpilot
