#pragma once

#include <algorithm>
#include <atomic>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace ionpilot {

/// Carries bytes from one thread to one other without a lock. Only the constructor allocates.
class ByteRing {
public:
    explicit ByteRing(std::size_t capacity) : bytes_(capacity) {}

    [[nodiscard]] std::size_t capacity() const noexcept { return bytes_.size(); }

    // For the producer.

    [[nodiscard]] std::size_t room() const noexcept {
        return capacity() - (put_ - taken_.load(std::memory_order_acquire));
    }
    /// There is room. The consumer sees nothing until `publish`.
    void put(std::span<const std::byte> bytes) noexcept {
        assert(bytes.size() <= room());
        const std::size_t place = put_ % capacity();
        const std::size_t before_end = std::min(bytes.size(), capacity() - place);
        std::ranges::copy(bytes.first(before_end), &bytes_[place]);
        std::ranges::copy(bytes.subspan(before_end), bytes_.data());
        put_ += bytes.size();
    }
    void publish() noexcept { published_.store(put_, std::memory_order_release); }

    // For the consumer.

    [[nodiscard]] bool empty() const noexcept {
        return published_.load(std::memory_order_acquire) == taken_.load(std::memory_order_relaxed);
    }
    /// So many have been published.
    void take(std::span<std::byte> bytes) noexcept {
        const std::uint64_t taken = taken_.load(std::memory_order_relaxed);
        const std::size_t place = taken % capacity();
        const std::size_t before_end = std::min(bytes.size(), capacity() - place);
        std::copy_n(&bytes_[place], before_end, bytes.data());
        std::copy_n(bytes_.data(), bytes.size() - before_end, bytes.data() + before_end);
        taken_.store(taken + bytes.size(), std::memory_order_release);
    }

private:
    std::vector<std::byte> bytes_;
    std::uint64_t put_ = 0;
    std::atomic<std::uint64_t> published_ = 0;
    std::atomic<std::uint64_t> taken_ = 0;
};

}  // namespace ionpilot
