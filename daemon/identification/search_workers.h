#pragma once

#include <cstddef>
#include <optional>
#include <thread>
#include <vector>

#include "identification/job_pool.h"
#include "identification/job_queue.h"
#include "index/peptide_index.h"
#include "run/runtime_settings.h"
#include "run/wakeup.h"
#include "search/search_settings.h"

namespace ionpilot {

class JobSearcher;

/// Threads that fill in each job's match and search time, and sleep when there is none. All their memory is
/// taken by the constructor. Only the loop calls these.
class SearchWorkers {
public:
    /// `ready`, unless null, is notified for each job searched. It, the pool and the index outlive this
    /// object.
    SearchWorkers(const JobPool& pool, const PeptideIndex& index, const SearchSettings& search,
                  const RuntimeSettings& runtime, const Wakeup* ready);
    ~SearchWorkers();

    /// Hands a job over, unless the queue is full.
    [[nodiscard]] bool try_give(JobId job) noexcept;
    /// A job that has been searched, in no particular order.
    [[nodiscard]] std::optional<JobId> try_take() noexcept;
    /// Waits for one. Some job must be held.
    [[nodiscard]] JobId take() noexcept;

    /// Jobs given and not taken back.
    [[nodiscard]] std::size_t held() const noexcept { return held_; }
    [[nodiscard]] std::size_t count() const noexcept { return threads_.size(); }

private:
    void work(JobSearcher& searcher, unsigned worker) noexcept;
    void stop() noexcept;

    const Wakeup* ready_;
    std::size_t capacity_;
    std::size_t held_ = 0;
    JobQueue to_search_;
    JobQueue searched_;
    std::vector<std::thread> threads_;
};

}  // namespace ionpilot
