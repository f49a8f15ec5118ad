#include "profile/host.h"

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <thread>

#include <fmt/format.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>

namespace ionpilot {
namespace {

/// The calling thread keeps the timer slack that this gives it.
LatencyQuantiles watch_timer() {
    constexpr int wakes = 1000;
    constexpr std::chrono::microseconds nap{500};
    prctl(PR_SET_TIMERSLACK, 1);
    LatencyHistogram lateness;
    for (int wake = 0; wake < wakes; ++wake) {
        const auto due = std::chrono::steady_clock::now() + nap;
        std::this_thread::sleep_until(due);
        lateness.record(std::chrono::steady_clock::now() - due);
    }
    return LatencyQuantiles::of(lateness);
}

std::vector<std::string> read_governors() {
    std::vector<std::string> governors;
    std::error_code absent;
    for (const auto& policy :
         std::filesystem::directory_iterator("/sys/devices/system/cpu/cpufreq", absent)) {
        std::string name;
        if (std::ifstream(policy.path() / "scaling_governor") >> name &&
            std::ranges::count(governors, name) == 0)
            governors.push_back(name);
    }
    return governors;
}

/// A privileged process may go past its limit, which only trying shows. No page is touched.
std::optional<std::uint64_t> find_lockable_bytes() {
    rlimit limit{};
    if (getrlimit(RLIMIT_MEMLOCK, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
    const std::size_t beyond = limit.rlim_cur + (1 << 20);
    void* const region = mmap(nullptr, beyond, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (region == MAP_FAILED) return limit.rlim_cur;
    const bool privileged = mlock2(region, beyond, MLOCK_ONFAULT) == 0;
    munmap(region, beyond);
    return privileged ? std::nullopt : std::optional(limit.rlim_cur);
}

HostCheck check_timer(const LatencyQuantiles& lateness) {
    constexpr double tolerable_us = 500;
    return {"timer jitter",
            fmt::format("a sleep ends {:.0f} us late at p50, {:.0f} at p99 and {:.0f} at most",
                        lateness.p50_us, lateness.p99_us, lateness.max_us),
            lateness.p99_us > tolerable_us ? "stop other work on this machine, and keep its CPUs out of deep "
                                             "sleep; on a virtual machine, ask for dedicated cores"
                                           : ""};
}

HostCheck check_governors(const std::vector<std::string>& governors) {
    if (governors.empty()) return {"CPU governor", "none, as on most virtual machines"};
    const bool fast = governors.size() == 1 && governors.front() == "performance";
    return {"CPU governor", fmt::format("{}", fmt::join(governors, ", ")),
            fast ? "" : "run `cpupower frequency-set -g performance` as root"};
}

HostCheck check_priority(bool allowed, bool used) {
    if (!allowed)
        return {"real-time priority", "not allowed",
                "raise `ulimit -r` (LimitRTPRIO= in a systemd unit), and set runtime.realtime_priority = 50"};
    return {"real-time priority", used ? "allowed, and used" : "allowed",
            used ? "" : "set runtime.realtime_priority = 50"};
}

HostCheck check_locking(std::optional<std::uint64_t> bytes, bool used) {
    constexpr std::uint64_t ample_bytes = std::uint64_t{4} << 30;
    if (bytes && *bytes < ample_bytes)
        return {"locked memory", fmt::format("limited to {} MiB", *bytes >> 20),
                "raise `ulimit -l` (LimitMEMLOCK=infinity in a systemd unit), and set runtime.lock_memory = "
                "true"};
    return {"locked memory", used ? "allowed, and used" : "allowed",
            used ? "" : "set runtime.lock_memory = true"};
}

const char* advice_on_cpus(unsigned cpus, const RuntimeSettings& runtime) {
    if (runtime.search_threads >= cpus) return "leave the loop a CPU that no search thread wants";
    return runtime.loop_cpu ? "" : "set runtime.loop_cpu to a CPU that nothing else needs";
}

}  // namespace

HostFacts examine_host() {
    HostFacts host{.governors = read_governors(), .lockable_bytes = find_lockable_bytes()};
    cpu_set_t cpus;
    if (sched_getaffinity(0, sizeof cpus, &cpus) == 0) host.cpus = static_cast<unsigned>(CPU_COUNT(&cpus));
    std::thread([&] {
        host.timer_lateness = watch_timer();
        const sched_param lowest{.sched_priority = 1};
        host.may_run_in_real_time = pthread_setschedparam(pthread_self(), SCHED_FIFO, &lowest) == 0;
    }).join();
    return host;
}

std::vector<HostCheck> check_host(const HostFacts& host, const RuntimeSettings& runtime) {
    return {check_timer(host.timer_lateness),
            check_governors(host.governors),
            check_priority(host.may_run_in_real_time, runtime.realtime_priority.has_value()),
            check_locking(host.lockable_bytes, runtime.lock_memory),
            {"CPUs", fmt::format("{}, with runtime.search_threads = {}", host.cpus, runtime.search_threads),
             advice_on_cpus(host.cpus, runtime)}};
}

}  // namespace ionpilot
