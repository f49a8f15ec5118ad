#pragma once

#include <chrono>
#include <string_view>

#include <sys/un.h>

namespace ionpilot {

/// Tells systemd how the daemon is doing, as sd_notify(3) describes. Without NOTIFY_SOCKET it does nothing.
/// No call waits or allocates. One thread at a time.
class Supervisor {
public:
    using Instant = std::chrono::steady_clock::time_point;

    Supervisor() noexcept;
    ~Supervisor();
    Supervisor(const Supervisor&) = delete;
    Supervisor& operator=(const Supervisor&) = delete;

    void tell(std::string_view state) const noexcept;

    /// Feeds the watchdog, three times in each of its periods.
    void keep_alive(Instant now) noexcept;
    [[nodiscard]] Instant next_due() const noexcept { return next_due_; }

private:
    int socket_ = -1;
    sockaddr_un address_{};
    std::size_t address_bytes_ = 0;
    std::chrono::microseconds interval_{};
    Instant next_due_ = Instant::max();
};

}  // namespace ionpilot
