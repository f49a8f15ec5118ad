#include "identification/search_workers.h"

#include <cassert>
#include <chrono>
#include <future>
#include <memory>
#include <utility>

#include "crosslink/link_searcher.h"
#include "search/searcher.h"
#include "survey/centroider.h"

namespace ionpilot {

/// What one thread needs to search a job.
class SearchWorkers::Workspace {
public:
    Workspace(const PeptideIndex& index, const SearchSettings& settings) : searcher_(index, settings) {
        if (index.linkable() != nullptr) link_searcher_.emplace(*index.linkable(), index, settings);
    }

    void search(const JobPool& pool, JobId id) noexcept {
        SearchJob& job = pool[id];
        Scan scan{job.header,
                  {job.spectrum_id.data(), job.spectrum_id.size()},
                  pool.load_peaks(id, mz_.get(), intensity_.get())};
        const auto start = std::chrono::steady_clock::now();
        if (scan.header.profile) {
            scan.peaks = centroider_.centroid(scan.peaks);
            scan.header.profile = false;
        }
        job.match = searcher_.search(scan, job.calls, job.model);
        job.link =
            link_searcher_ ? link_searcher_->search(scan, job.calls, job.model, job.match) : std::nullopt;
        if (job.link) job.match.reset();
        while (const auto match =
                   job.match ? searcher_.search_further(scan, job.calls, job.model) : std::nullopt)
            job.further.push_back(*match);
        job.search_time = std::chrono::steady_clock::now() - start;
    }

private:
    Searcher searcher_;
    std::optional<LinkSearcher> link_searcher_;
    Centroider centroider_;
    std::unique_ptr<Mz[]> mz_ = std::make_unique_for_overwrite<Mz[]>(max_peaks_per_scan);
    std::unique_ptr<float[]> intensity_ = std::make_unique_for_overwrite<float[]>(max_peaks_per_scan);
};

SearchWorkers::SearchWorkers(const JobPool& pool, const PeptideIndex& index, const SearchSettings& search,
                             const RuntimeSettings& runtime, const Wakeup* ready)
    : pool_(pool),
      ready_(ready),
      capacity_(runtime.search_queue + runtime.search_threads),
      to_search_(capacity_, 1),
      searched_(capacity_, runtime.search_threads) {
    try {
        for (unsigned worker = 0; worker < runtime.search_threads; ++worker) {
            // Waiting for each to be tuned keeps whatever that allocates or logs out of the run.
            std::promise<void> tuned;
            const std::future<void> started = tuned.get_future();
            threads_.emplace_back([this, &runtime, worker, tuned = std::move(tuned),
                                   workspace = std::make_unique<Workspace>(index, search)]() mutable {
                tune_search_thread(runtime, worker);
                tuned.set_value();
                work(*workspace, worker);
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

void SearchWorkers::work(Workspace& workspace, unsigned worker) noexcept {
    for (JobId job = to_search_.pop(); job != no_job; job = to_search_.pop()) {
        workspace.search(pool_, job);
        searched_.push(job, worker);
        if (ready_ != nullptr) ready_->notify();
    }
}

void SearchWorkers::stop() noexcept {
    for (std::size_t i = 0; i < threads_.size(); ++i) to_search_.push(no_job);
    for (std::thread& thread : threads_) thread.join();
}

}  // namespace ionpilot
