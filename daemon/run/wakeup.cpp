#include "run/wakeup.h"

#include <cerrno>
#include <system_error>

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

namespace ionpilot {

Wakeup::Wakeup() : fd_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)) {
    if (fd_ < 0) throw std::system_error(errno, std::generic_category(), "cannot create an eventfd");
}

Wakeup::~Wakeup() {
    close(fd_);
}

void Wakeup::notify() const noexcept {
    eventfd_write(fd_, 1);
}

void Wakeup::clear() const noexcept {
    eventfd_t notices = 0;
    eventfd_read(fd_, &notices);
}

void Wakeup::wait(std::chrono::milliseconds timeout) const noexcept {
    pollfd item{.fd = fd_, .events = POLLIN};
    if (poll(&item, 1, static_cast<int>(timeout.count())) > 0) clear();
}

}  // namespace ionpilot
