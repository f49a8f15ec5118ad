#include "run/runtime_settings.h"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <string_view>
#include <system_error>

#include <pthread.h>
#include <sched.h>
#include <spdlog/spdlog.h>
#include <sys/mman.h>

namespace ionpilot {
namespace {

/// An option that the host may refuse.
struct HostOption {
    std::string_view key;
    std::string_view cure;
    std::atomic_flag warned;

    void warn_once_on(int error) {
        if (error == 0 || warned.test_and_set()) return;
        spdlog::warn("carrying on without {}: {}; {}", key, std::generic_category().message(error), cure);
    }
};

int pin_this_thread(int cpu) {
    if (cpu < 0 || cpu >= CPU_SETSIZE) return EINVAL;
    cpu_set_t cpus;
    CPU_ZERO(&cpus);
    CPU_SET(cpu, &cpus);
    return pthread_setaffinity_np(pthread_self(), sizeof cpus, &cpus);
}

}  // namespace

unsigned default_search_threads() {
    cpu_set_t cpus;
    if (sched_getaffinity(0, sizeof cpus, &cpus) != 0) return 1;
    return static_cast<unsigned>(std::max(CPU_COUNT(&cpus) - 1, 1));
}

void tune_loop_thread(const RuntimeSettings& settings) {
    static HostOption pinning{"runtime.loop_cpu", "name a CPU that this process may use"};
    static HostOption priority{"runtime.realtime_priority", "it needs CAP_SYS_NICE or a higher `ulimit -r`"};
    pthread_setname_np(pthread_self(), "loop");
    if (settings.loop_cpu) pinning.warn_once_on(pin_this_thread(*settings.loop_cpu));
    if (settings.realtime_priority) {
        const sched_param parameters{.sched_priority = *settings.realtime_priority};
        priority.warn_once_on(pthread_setschedparam(pthread_self(), SCHED_FIFO, &parameters));
    }
}

void tune_search_thread(const RuntimeSettings& settings, unsigned worker) {
    static HostOption pinning{"runtime.search_cpus", "name CPUs that this process may use"};
    pthread_setname_np(pthread_self(), "search");
    if (settings.search_cpus.empty()) return;
    pinning.warn_once_on(pin_this_thread(settings.search_cpus[worker % settings.search_cpus.size()]));
}

void lock_memory_if_asked(const RuntimeSettings& settings) {
    static HostOption locking{"runtime.lock_memory", "it needs CAP_IPC_LOCK or a higher `ulimit -l`"};
    // With MCL_FUTURE, reaching the limit would make a later allocation fail in the middle of a run.
    if (settings.lock_memory && mlockall(MCL_CURRENT) != 0) locking.warn_once_on(errno);
}

}  // namespace ionpilot
