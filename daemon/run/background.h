#pragma once

#include <algorithm>

#include <sys/resource.h>
#include <unistd.h>

namespace ionpilot {

/// Makes the calling thread at least this nice, from 1 to 19, so that it gives way to the loop and the
/// search.
inline void lower_thread_priority(int niceness) noexcept {
    const auto thread = static_cast<id_t>(gettid());
    setpriority(PRIO_PROCESS, thread, std::max(niceness, getpriority(PRIO_PROCESS, thread)));
}

}  // namespace ionpilot
