#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/scan.h"
#include "identification/search_job.h"

namespace ionpilot {

/// Jobs and their peaks, each in a chain of equal blocks, so that spectra of any size share one fixed store
/// and can leave it in any order. The blocks freed last are used first, so the rest are never touched.
///
/// One thread calls `store`, `share`, `release` and `has_room_for`. Any thread may use a job whose id it
/// holds.
class JobPool {
public:
    explicit JobPool(std::size_t bytes);

    [[nodiscard]] std::size_t block_count() const noexcept { return next_.size(); }
    [[nodiscard]] static std::size_t blocks_for(std::size_t peak_count) noexcept;
    [[nodiscard]] bool has_room_for(std::size_t peak_count) const noexcept {
        return blocks_for(peak_count) <= free_blocks_;
    }

    /// Starts a job with a copy of the scan. There must be room.
    [[nodiscard]] JobId store(const Scan& scan) noexcept;
    /// The job then takes one more `release` before it leaves the pool.
    void share(JobId job) noexcept { ++(*this)[job].users; }
    void release(JobId job) noexcept;

    [[nodiscard]] SearchJob& operator[](JobId job) const noexcept;
    /// Copies the job's peaks to arrays that are long enough, and returns a view of them.
    [[nodiscard]] Peaks load_peaks(JobId job, Mz* mz, float* intensity) const noexcept;

private:
    static constexpr std::size_t block_bytes = 8192;
    static_assert(sizeof(SearchJob) <= block_bytes);

    struct alignas(64) Block {
        std::byte bytes[block_bytes];
    };
    class Cursor;

    std::unique_ptr<Block[]> blocks_;
    std::vector<std::uint32_t> next_;  ///< For each block, the next of its job or of the free ones.
    std::uint32_t first_free_ = 0;
    std::size_t free_blocks_;
};

}  // namespace ionpilot
