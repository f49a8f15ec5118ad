#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <optional>
#include <thread>
#include <vector>

#include <concurrentqueue/blockingconcurrentqueue.h>

#include "identification/search_job.h"

namespace ionpilot {

/// Passes jobs between threads with no lock and no allocation. Each producing thread has a number of its own,
/// and order holds for each producer. Any thread may pop. A push wakes a sleeping consumer through a futex.
class JobQueue {
public:
    JobQueue(std::size_t capacity, std::size_t producers)
        : queue_(capacity + 2 * Traits::BLOCK_SIZE, producers, 0) {
        tokens_.reserve(producers);
        while (tokens_.size() < producers) tokens_.emplace_back(queue_);
    }

    /// With one consumer, succeeds up to the capacity. With several it can fail sooner, because a consumer
    /// that is preempted inside a pop keeps the places after its own from being used again.
    [[nodiscard]] bool try_push(JobId job, std::size_t producer = 0) noexcept {
        return queue_.try_enqueue(tokens_[producer], job);
    }
    /// Waits only where `try_push` would fail.
    void push(JobId job, std::size_t producer = 0) noexcept {
        while (!try_push(job, producer)) std::this_thread::yield();
    }

    [[nodiscard]] JobId pop() noexcept {
        JobId job = no_job;
        queue_.wait_dequeue(job);
        return job;
    }
    [[nodiscard]] std::optional<JobId> try_pop() noexcept {
        JobId job = no_job;
        return queue_.try_dequeue(job) ? std::optional(job) : std::nullopt;
    }
    [[nodiscard]] std::optional<JobId> pop_within(std::chrono::nanoseconds wait) noexcept {
        JobId job = no_job;
        return queue_.wait_dequeue_timed(job, std::max(wait, wait.zero())) ? std::optional(job)
                                                                           : std::nullopt;
    }

private:
    struct Traits : moodycamel::ConcurrentQueueDefaultTraits {
        static const int MAX_SEMA_SPINS = 0;  // NOLINT(readability-identifier-naming): the library's name
    };

    moodycamel::BlockingConcurrentQueue<JobId, Traits> queue_;
    std::vector<moodycamel::ProducerToken> tokens_;
};

}  // namespace ionpilot
