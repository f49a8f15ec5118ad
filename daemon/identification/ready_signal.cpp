#include "identification/ready_signal.h"

#include <cerrno>
#include <system_error>

#include <sys/eventfd.h>
#include <unistd.h>

namespace ionpilot {

ReadySignal::ReadySignal() : fd_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
    if (fd_ < 0) throw std::system_error(errno, std::generic_category(), "cannot create an eventfd");
}

ReadySignal::~ReadySignal() {
    close(fd_);
}

void ReadySignal::raise() noexcept {
    if (!raised_.exchange(true)) eventfd_write(fd_, 1);
}

bool ReadySignal::lower() noexcept {
    // The read fails when a raise has set the flag and has yet to write. That write will wake the poller.
    eventfd_t ignored = 0;
    return raised_.load() && eventfd_read(fd_, &ignored) == 0 && raised_.exchange(false);
}

}  // namespace ionpilot
