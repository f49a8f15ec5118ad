#pragma once

#include <chrono>

namespace ionpilot {

/// Wakes a thread that sleeps in poll(2). Any thread may call `notify`; one thread waits.
class Wakeup {
public:
    Wakeup();
    ~Wakeup();
    Wakeup(const Wakeup&) = delete;
    Wakeup& operator=(const Wakeup&) = delete;

    void notify() const noexcept;

    /// Readable from `notify` until `clear`. Clear it before looking for work, or a notice may be missed.
    [[nodiscard]] int fd() const noexcept { return fd_; }
    void clear() const noexcept;

    /// Sleeps until notified or the time is up, and clears.
    void wait(std::chrono::milliseconds timeout) const noexcept;

private:
    int fd_;
};

}  // namespace ionpilot
