#include "identification/job_pool.h"

#include <algorithm>
#include <cassert>
#include <cstring>
#include <new>
#include <numeric>
#include <span>
#include <type_traits>

namespace ionpilot {

static_assert(std::is_trivially_destructible_v<SearchJob>);

/// Steps through the bytes that follow a job in its chain.
class JobPool::Cursor {
public:
    Cursor(const JobPool& pool, JobId job) noexcept : pool_(pool), block_(job) {}

    void write(std::span<const std::byte> from) noexcept {
        while (!from.empty()) {
            const std::span<std::byte> piece = advance(from.size());
            std::memcpy(piece.data(), from.data(), piece.size());
            from = from.subspan(piece.size());
        }
    }

    void read(std::span<std::byte> to) noexcept {
        while (!to.empty()) {
            const std::span<std::byte> piece = advance(to.size());
            std::memcpy(to.data(), piece.data(), piece.size());
            to = to.subspan(piece.size());
        }
    }

private:
    std::span<std::byte> advance(std::size_t most) noexcept {
        if (offset_ == block_bytes) {
            block_ = pool_.next_[block_];
            offset_ = 0;
        }
        const auto piece =
            std::span(pool_.blocks_[block_].bytes).subspan(offset_, std::min(most, block_bytes - offset_));
        offset_ += piece.size();
        return piece;
    }

    const JobPool& pool_;
    std::uint32_t block_;
    std::size_t offset_ = sizeof(SearchJob);
};

JobPool::JobPool(std::size_t bytes)
    : blocks_(std::make_unique_for_overwrite<Block[]>(bytes / block_bytes)),
      next_(bytes / block_bytes),
      free_blocks_(next_.size()) {
    std::iota(next_.begin(), next_.end(), 1);
}

std::size_t JobPool::blocks_for(std::size_t peak_count) noexcept {
    return (sizeof(SearchJob) + peak_count * (sizeof(Mz) + sizeof(float)) + block_bytes - 1) / block_bytes;
}

JobId JobPool::store(const Scan& scan) noexcept {
    assert(has_room_for(scan.peaks.size()));
    const JobId id = first_free_;
    const std::size_t blocks = blocks_for(scan.peaks.size());
    for (std::size_t i = 0; i < blocks; ++i) first_free_ = next_[first_free_];
    free_blocks_ -= blocks;

    auto* job = new (blocks_[id].bytes) SearchJob{.header = scan.header, .peak_count = scan.peaks.size()};
    job->spectrum_id.resize(scan.id.copy(job->spectrum_id.data(), job->spectrum_id.capacity()));
    Cursor cursor(*this, id);
    cursor.write(std::as_bytes(scan.peaks.mz));
    cursor.write(std::as_bytes(scan.peaks.intensity));
    return id;
}

void JobPool::release(JobId job) noexcept {
    if (--(*this)[job].users > 0) return;
    const std::size_t blocks = blocks_for((*this)[job].peak_count);
    std::uint32_t last = job;
    for (std::size_t i = 1; i < blocks; ++i) last = next_[last];
    next_[last] = first_free_;
    first_free_ = job;
    free_blocks_ += blocks;
}

SearchJob& JobPool::operator[](JobId job) const noexcept {
    return *std::launder(reinterpret_cast<SearchJob*>(blocks_[job].bytes));
}

Peaks JobPool::load_peaks(JobId job, Mz* mz, float* intensity) const noexcept {
    const std::size_t count = (*this)[job].peak_count;
    Cursor cursor(*this, job);
    cursor.read(std::as_writable_bytes(std::span(mz, count)));
    cursor.read(std::as_writable_bytes(std::span(intensity, count)));
    return {{mz, count}, {intensity, count}};
}

}  // namespace ionpilot
