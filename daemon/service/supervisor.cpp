#include "service/supervisor.h"

#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include <sys/socket.h>
#include <unistd.h>

namespace ionpilot {
namespace {

std::string_view from_systemd(const char* variable) noexcept {
    const char* value = std::getenv(variable);
    return value != nullptr ? value : "";
}

/// 0 if it is not set.
std::int64_t number_from_systemd(const char* variable) noexcept {
    const std::string_view text = from_systemd(variable);
    std::int64_t number = 0;
    std::from_chars(text.begin(), text.end(), number);
    return number;
}

}  // namespace

Supervisor::Supervisor() noexcept {
    const std::string_view path = from_systemd("NOTIFY_SOCKET");
    if (path.empty() || path.size() >= sizeof address_.sun_path) return;
    address_.sun_family = AF_UNIX;
    path.copy(address_.sun_path, path.size());
    if (path.starts_with('@')) address_.sun_path[0] = '\0';
    address_bytes_ = offsetof(sockaddr_un, sun_path) + path.size();
    socket_ = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

    const std::int64_t watched = number_from_systemd("WATCHDOG_PID");
    interval_ = std::chrono::microseconds(number_from_systemd("WATCHDOG_USEC") / 3);
    if (interval_.count() > 0 && (watched == 0 || watched == getpid())) next_due_ = {};
}

Supervisor::~Supervisor() {
    if (socket_ >= 0) close(socket_);
}

void Supervisor::tell(std::string_view state) const noexcept {
    if (socket_ < 0) return;
    sendto(socket_, state.data(), state.size(), MSG_NOSIGNAL, reinterpret_cast<const sockaddr*>(&address_),
           static_cast<socklen_t>(address_bytes_));
}

void Supervisor::keep_alive(Instant now) noexcept {
    if (now < next_due_) return;
    next_due_ = now + interval_;
    tell("WATCHDOG=1");
}

}  // namespace ionpilot
