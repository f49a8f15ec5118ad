#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <thread>

#include "journal/event_codec.h"
#include "record/event_queue.h"
#include "record/journal_file.h"
#include "run/wakeup.h"

namespace ionpilot {

/// What a journal lacks.
struct JournalLosses {
    std::uint64_t events = 0;
    std::uint64_t scans = 0;  ///< Among them.

    void add(const journal::Gap& gap) noexcept {
        events += gap.events;
        scans += gap.scans;
    }
};

struct JournalSettings {
    std::size_t buffer_bytes = 0;
    /// In lockstep `add` waits for a slow disk, as nothing is lost by waiting. It never waits for a full one.
    bool lockstep = false;
    std::chrono::milliseconds slow_after{2000};  ///< A disk that takes longer over one call is slow.
};

/// Writes a run's events on a thread of its own, every 20 ms, and syncs them twice a second. What finds the
/// buffer full or cannot be written is counted, and a Gap takes its place.
///
/// The loop calls all but `finish`, and those do not allocate. Whoever made it calls `finish` afterwards.
class JournalWriter {
public:
    using Instant = std::chrono::steady_clock::time_point;

    /// Begins a journal.
    JournalWriter(std::unique_ptr<JournalFile> file, const JournalSettings& settings,
                  const journal::Opening& opening);
    /// Continues one whose last record has this number.
    JournalWriter(std::unique_ptr<JournalFile> file, const JournalSettings& settings,
                  std::uint32_t last_number);
    ~JournalWriter();

    void add(const journal::Event& event) noexcept;
    void add_if_changed(const RunModel& model) noexcept;

    /// One for each spell of trouble, without its time.
    [[nodiscard]] std::optional<Alarm> take_alarm(Instant now) noexcept;

    /// Writes and syncs what is left.
    JournalLosses finish() noexcept;

private:
    [[nodiscard]] bool push(const journal::Event& event) noexcept;

    void run() noexcept;
    [[nodiscard]] bool write_batch();
    template <typename Call>
    bool on_disk(const Call& call) noexcept;

    JournalSettings settings_;
    EventQueue queue_;
    Wakeup wakeup_;
    std::atomic<bool> finishing_ = false;
    std::atomic<int> disk_error_ = 0;                    ///< An errno that the loop has not seen yet, or 0.
    std::atomic<Instant> disk_called_ = Instant::max();  ///< When the call began, while it lasts.

    // The loop's.
    std::optional<RunModel> model_;
    journal::Gap not_queued_;
    std::optional<Instant> last_trouble_;

    // The thread's.
    std::unique_ptr<JournalFile> file_;
    journal::EventEncoder encoder_;
    journal::Bytes opening_;  ///< Until it has been written. Nothing is written before it.
    journal::Bytes batch_;
    journal::Gap not_written_;
    std::uint32_t number_ = 0;
    JournalLosses losses_;
    std::thread thread_;
};

}  // namespace ionpilot
