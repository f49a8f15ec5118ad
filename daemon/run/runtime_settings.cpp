#include "run/runtime_settings.h"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <string_view>
#include <system_error>

#include <pthread.h>
#include <sched.h>
#include <spdlog/spdlog.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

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

int pin_thread(pid_t thread, int cpu) {
    if (cpu < 0 || cpu >= CPU_SETSIZE) return EINVAL;
    cpu_set_t cpus;
    CPU_ZERO(&cpus);
    CPU_SET(cpu, &cpus);
    return sched_setaffinity(thread, sizeof cpus, &cpus) == 0 ? 0 : errno;
}

int schedule_thread(pid_t thread, int policy, int priority) {
    const sched_param parameters{.sched_priority = priority};
    return sched_setscheduler(thread, policy, &parameters) == 0 ? 0 : errno;
}

/// Unless it has no other. Threads that it starts inherit this.
void keep_off_cpu(pid_t thread, int cpu) {
    cpu_set_t cpus;
    if (cpu < 0 || cpu >= CPU_SETSIZE || sched_getaffinity(thread, sizeof cpus, &cpus) != 0) return;
    CPU_CLR(cpu, &cpus);
    if (CPU_COUNT(&cpus) > 0) sched_setaffinity(thread, sizeof cpus, &cpus);
}

/// Every frame passes through this thread of ZeroMQ's, which itself tunes its threads only all together.
constexpr std::string_view link_thread_name = "ZMQbg/IO/0";

/// With their names. The calling one is there even without /proc.
std::map<pid_t, std::string> threads_of_this_process() {
    std::map<pid_t, std::string> threads{{gettid(), "loop"}};
    std::error_code ignored;
    for (const auto& task : std::filesystem::directory_iterator("/proc/self/task", ignored))
        std::ifstream(task.path() / "comm") >> threads[std::stoi(task.path().filename())];
    return threads;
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
    if (!settings.loop_cpu && !settings.realtime_priority) return;
    for (const auto& [thread, name] : threads_of_this_process()) {
        const bool of_the_loop = name == "loop" || name == link_thread_name;
        // A loop that spins would leave the link no turn on its CPU.
        if (settings.loop_cpu && of_the_loop && (name == "loop" || !settings.spin)) {
            pinning.warn_once_on(pin_thread(thread, *settings.loop_cpu));
        } else if (settings.loop_cpu) {
            keep_off_cpu(thread, *settings.loop_cpu);
        }
        if (settings.realtime_priority && of_the_loop)
            priority.warn_once_on(schedule_thread(thread, SCHED_FIFO, *settings.realtime_priority));
    }
}

void tune_search_thread(const RuntimeSettings& settings, unsigned worker) {
    static HostOption pinning{"runtime.search_cpus", "name CPUs that this process may use"};
    pthread_setname_np(pthread_self(), "search");
    if (settings.search_cpus.empty()) return;
    pinning.warn_once_on(pin_thread(gettid(), settings.search_cpus[worker % settings.search_cpus.size()]));
}

bool use_idle_time_only(std::thread& thread) noexcept {
    rlimit limit{};
    const bool has_a_way_back =
        geteuid() == 0 || (getrlimit(RLIMIT_NICE, &limit) == 0 &&
                           limit.rlim_cur >= static_cast<rlim_t>(20 - getpriority(PRIO_PROCESS, 0)));
    const sched_param none{};
    return has_a_way_back && pthread_setschedparam(thread.native_handle(), SCHED_IDLE, &none) == 0;
}

void use_any_time(std::thread& thread) noexcept {
    const sched_param none{};
    pthread_setschedparam(thread.native_handle(), SCHED_OTHER, &none);
}

void lock_memory_if_asked(const RuntimeSettings& settings) {
    static HostOption locking{"runtime.lock_memory", "it needs CAP_IPC_LOCK or a higher `ulimit -l`"};
    // With MCL_FUTURE, reaching the limit would make a later allocation fail in the middle of a run.
    if (settings.lock_memory && mlockall(MCL_CURRENT) != 0) locking.warn_once_on(errno);
}

}  // namespace ionpilot
