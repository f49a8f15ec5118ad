#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <thread>
#include <vector>

#include "run/stages.h"

namespace ionpilot {

/// One fewer than the CPUs that this process may use, leaving one to the loop; at least 1.
[[nodiscard]] unsigned default_search_threads();

/// How the process uses the machine. None of it changes the results of a lockstep run.
struct RuntimeSettings {
    unsigned search_threads = default_search_threads();
    std::size_t search_queue = 1024;     ///< Spectra that may wait for a search worker.
    std::size_t recorder_queue = 16384;  ///< Events that may wait for the recorder.

    bool journal = true;
    std::uint64_t journal_buffer_bytes = 32'000'000;  ///< For what waits for the disk.

    bool spin = false;                     ///< The loop polls without sleeping, and so keeps a CPU busy.
    std::optional<int> loop_cpu;           ///< Is kept for the loop and the link.
    std::vector<int> search_cpus;          ///< Pins the search workers, taking these in turn.
    std::optional<int> realtime_priority;  ///< SCHED_FIFO for the loop thread, 1 to 99.
    bool lock_memory = false;

    bool timings = false;        ///< Every stamp is written down.
    std::optional<Stall> stall;  ///< From a flag, and never from a method file.

    bool operator==(const RuntimeSettings&) const = default;
};

// Where the host refuses one of these, it logs one warning for the life of the process and carries on.

/// Call on the loop thread. Threads that it starts afterwards would inherit its CPU and priority.
void tune_loop_thread(const RuntimeSettings& settings);
/// Call on each search worker as it starts, counting them from 0.
void tune_search_thread(const RuntimeSettings& settings, unsigned worker);
/// Such a thread gives way at once to any other, where a merely low priority holds a CPU for milliseconds.
/// But it can starve, so this does nothing and returns false unless the way back is open: to root, or under
/// `ulimit -e 20`.
[[nodiscard]] bool use_idle_time_only(std::thread& thread) noexcept;
void use_any_time(std::thread& thread) noexcept;
/// Keeps all that the process has mapped so far in RAM. Call it once a run's memory is taken.
void lock_memory_if_asked(const RuntimeSettings& settings);

}  // namespace ionpilot
