#pragma once

#include <atomic>

namespace ionpilot {

/// A flag that poll(2) can wait for. Any thread may raise it, and one thread lowers it.
/// Only a change of state costs a system call.
class ReadySignal {
public:
    ReadySignal();
    ~ReadySignal();
    ReadySignal(const ReadySignal&) = delete;
    ReadySignal& operator=(const ReadySignal&) = delete;

    /// Call after making something ready.
    void raise() noexcept;
    /// After true, look again for whatever was made ready meanwhile.
    bool lower() noexcept;

    /// Readable while raised.
    [[nodiscard]] int fd() const noexcept { return fd_; }

private:
    int fd_;
    std::atomic<bool> raised_ = false;
};

}  // namespace ionpilot
