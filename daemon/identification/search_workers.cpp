#include "identification/search_workers.h"

#include <cassert>
#include <future>
#include <memory>
#include <utility>

#include "identification/job_searcher.h"

namespace ionpilot {

SearchWorkers::SearchWorkers(const JobPool& pool, const PeptideIndex& index, const SearchSettings& search,
                             const RuntimeSettings& runtime, const Wakeup* ready)
    : ready_(ready),
      capacity_(runtime.search_queue + runtime.search_threads),
      to_search_(capacity_, 1),
      searched_(capacity_, runtime.search_threads) {
    try {
        for (unsigned worker = 0; worker < runtime.search_threads; ++worker) {
            // Waiting for each to be tuned keeps whatever that allocates or logs out of the run.
            std::promise<void> tuned;
            const std::future<void> started = tuned.get_future();
            threads_.emplace_back(
                [this, &runtime, worker, tuned = std::move(tuned),
                 searcher = std::make_unique<JobSearcher>(pool, index, search, runtime.stall)]() mutable {
                    tune_search_thread(runtime, worker);
                    tuned.set_value();
                    work(*searcher, worker);
                });
            started.wait();
        }
    } catch (...) {
        stop();
        throw;
    }
}

SearchWorkers::~SearchWorkers() {
    stop();
}

bool SearchWorkers::try_give(JobId job) noexcept {
    if (held_ == capacity_ || !to_search_.try_push(job)) return false;
    ++held_;
    return true;
}

std::optional<JobId> SearchWorkers::try_take() noexcept {
    const std::optional<JobId> job = searched_.try_pop();
    if (job) --held_;
    return job;
}

JobId SearchWorkers::take() noexcept {
    assert(held_ > 0);
    --held_;
    return searched_.pop();
}

void SearchWorkers::work(JobSearcher& searcher, unsigned worker) noexcept {
    for (JobId job = to_search_.pop(); job != no_job; job = to_search_.pop()) {
        searcher.search(job);
        searched_.push(job, worker);
        if (ready_ != nullptr) ready_->notify();
    }
}

void SearchWorkers::stop() noexcept {
    for (std::size_t i = 0; i < threads_.size(); ++i) to_search_.push(no_job);
    for (std::thread& thread : threads_) thread.join();
}

}  // namespace ionpilot
