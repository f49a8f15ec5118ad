#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "conform/conformance_report.h"
#include "wire/messages.h"

namespace ionpilot::conform {

/// Small, so that a few scans fill it.
inline constexpr std::uint32_t trial_window = 2;

/// Keeps a run's events until they are answered, and judges their numbers, their clock and the window.
class EventLedger {
public:
    EventLedger(Report& report, const wire::Hello& hello);

    /// Returns whether the scan is new: neither a repeat nor sent again after a reconnection.
    bool on_scan(const Scan& scan);
    void on_tick(RunTime time_s);
    void on_refusal() { await_answer({}); }
    /// `sequence` is 0 unless the frame shows one. `fault` outlives this object.
    void on_malformed(std::uint64_t sequence, std::string_view fault);

    [[nodiscard]] std::size_t unanswered() const { return unanswered_.size(); }
    [[nodiscard]] std::size_t unanswered_scans() const;
    /// A sound adapter sends no further scan until it gets an answer.
    [[nodiscard]] bool window_full() const { return unanswered() >= (waits_for_each_ ? 1 : trial_window); }
    /// An Ack or a Rejection for each event that awaits one, in order.
    [[nodiscard]] std::vector<wire::Message> take_answers();

    /// Starts afresh on a new connection, and returns the last scan that the daemon claims to have.
    /// It claims the first `kept` unanswered scans. What then goes wrong is held against `blamed`.
    [[nodiscard]] std::uint64_t resume(std::size_t kept, Point blamed);
    /// The first scan that has yet to be sent again.
    [[nodiscard]] std::optional<std::uint64_t> owed() const;
    [[nodiscard]] std::uint64_t highest_sequence() const { return highest_; }

    /// Judges what only the whole run shows.
    void conclude();

private:
    struct Event {
        std::uint64_t sequence = 0;  ///< 0 unless it is a scan.
        std::string_view fault;      ///< Empty unless it is malformed.
    };

    bool check_sequence(std::uint64_t sequence, std::size_t fingerprint);
    void check_clock(RunTime time_s);
    void await_answer(Event event);

    Report& report_;
    bool is_instrument_;
    bool waits_for_each_;

    std::vector<Event> unanswered_;
    std::map<std::uint64_t, std::size_t> fingerprints_;  ///< Of the scans not yet acknowledged.
    std::uint64_t acknowledged_ = 0;
    std::uint64_t last_ = 0;  ///< On this connection.
    std::uint64_t highest_ = 0;
    bool gap_explained_ = false;
    Point blamed_ = Point::sequence;

    std::size_t readings_ = 0;
    RunTime first_s_ = 0;
    RunTime latest_s_ = 0;
};

}  // namespace ionpilot::conform
