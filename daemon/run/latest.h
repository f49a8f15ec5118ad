#pragma once

#include <array>
#include <atomic>

namespace ionpilot {

/// Hands the newest value from one writing thread to one reading thread, and neither ever waits: each has a
/// slot of its own, which it swaps with a third.
template <typename T>
class Latest {
public:
    void write(const T& value) noexcept {
        slots_[writing_] = value;
        writing_ = spare_.exchange(writing_ | unread) & ~unread;
    }

    /// Valid until the next read. Before any write it is T's default.
    [[nodiscard]] const T& read() noexcept {
        if ((spare_.load() & unread) != 0) reading_ = spare_.exchange(reading_) & ~unread;
        return slots_[reading_];
    }

private:
    static constexpr unsigned unread = 4;

    std::array<T, 3> slots_{};
    unsigned writing_ = 0;
    unsigned reading_ = 1;
    std::atomic<unsigned> spare_ = 2;
};

}  // namespace ionpilot
