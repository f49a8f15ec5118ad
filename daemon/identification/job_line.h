#pragma once

#include <cstddef>
#include <utility>

#include "identification/job_pool.h"

namespace ionpilot {

/// Jobs waiting first in, first out, linked through themselves. For the loop alone.
class JobLine {
public:
    explicit JobLine(const JobPool& pool) noexcept : pool_(pool) {}

    [[nodiscard]] std::size_t size() const noexcept { return size_; }
    [[nodiscard]] bool empty() const noexcept { return size_ == 0; }
    [[nodiscard]] std::size_t blocks() const noexcept { return blocks_; }
    [[nodiscard]] JobId front() const noexcept { return front_; }

    void push(JobId job) noexcept {
        (empty() ? front_ : pool_[back_].next_in_line) = job;
        back_ = job;
        ++size_;
        blocks_ += JobPool::blocks_for(pool_[job].peak_count);
    }

    JobId pop() noexcept {
        --size_;
        blocks_ -= JobPool::blocks_for(pool_[front_].peak_count);
        return std::exchange(front_, pool_[front_].next_in_line);
    }

private:
    const JobPool& pool_;
    JobId front_ = no_job;
    JobId back_ = no_job;
    std::size_t size_ = 0;
    std::size_t blocks_ = 0;
};

}  // namespace ionpilot
