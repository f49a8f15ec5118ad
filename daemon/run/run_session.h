#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>

#include "acquisition/controller.h"
#include "base/latency_histogram.h"
#include "control/orders.h"
#include "control/publisher.h"
#include "identification/identifier.h"
#include "method/method.h"
#include "record/journal_writer.h"
#include "record/rerun.h"
#include "run/latest.h"
#include "run/recorder_queue.h"
#include "wire/codec.h"
#include "wire/run_description.h"

namespace ionpilot {

/// Where a session's frames go.
class FrameSink {
public:
    virtual void send(Frame frame) noexcept = 0;

protected:
    ~FrameSink() = default;
};

struct SessionCounters {
    std::array<std::uint64_t, 3> scans_by_level{};  ///< The last holds every level from 3 up.
    std::uint64_t lost = 0;
    std::uint64_t repeated = 0;
    std::uint64_t recorder_dropped = 0;
    AcquisitionCounters acquisition;
    Alarms alarms;
    LatencyHistogram decision_latency;
    StageLatencies stages;
    std::size_t most_searches_waiting = 0;

    [[nodiscard]] std::uint64_t scans() const noexcept {
        return scans_by_level[0] + scans_by_level[1] + scans_by_level[2];
    }
};

/// One run as the loop sees it: events go to the controller, its requests are encoded, and the rest is
/// handed to the identifier and the recorder. It knows no socket and no file.
///
/// Only the constructor allocates, and in real time nothing waits. In lockstep the wall clock is read for
/// the latency figures alone. Loop thread only, from `start` to `end`.
class RunSession final : private Controller::Timekeeper {
public:
    using Instant = std::chrono::steady_clock::time_point;

    /// A sequence number further ahead than this is damage, not loss. Believing it would turn the rest of
    /// the run into repeats.
    static constexpr std::uint64_t max_sequence_gap = 1'000'000;
    static constexpr std::chrono::milliseconds idle_tick_interval{250};

    /// `identifier` is null when the run identifies nothing. It and the queue outlive the session.
    RunSession(const Method& method, const RunDescription& run, Identifier* identifier,
               RecorderQueue& recorder);

    // Before `start`, by the thread that made it.

    /// From now on every event goes there too. The journal outlives the session.
    void keep_journal(JournalWriter& journal) noexcept { journal_ = &journal; }
    /// Likewise.
    void publish_to(Publisher& publisher) noexcept { publisher_ = &publisher; }
    /// Likewise. It gets `status` four times a second while scans come, and at the end.
    void share_status(Latest<RunStatus>& shared) noexcept { shared_status_ = &shared; }
    /// Lives through an event of the run's journal again. Nothing is sent or recorded, but a scan is
    /// searched.
    std::optional<Reaction> restore(const journal::Event& event) noexcept;
    /// After the last of those. With a `restart`, the run is to go on.
    void end_restoring(std::optional<journal::Restart> restart) noexcept;

    /// Makes the first requests. Only the first call does anything.
    void start(Instant now, FrameSink& out) noexcept;

    [[nodiscard]] bool is_plausible(std::uint64_t sequence) const noexcept;
    /// Its sequence number is plausible. `received` is when its frame was complete in memory.
    void on_scan(const Scan& scan, Instant received, FrameSink& out) noexcept;
    /// Keeps a scan that came but was rejected from also being counted as lost.
    void on_malformed_scan(std::uint64_t sequence) noexcept;
    void on_refusal(const wire::Refusal& refusal, FrameSink& out) noexcept;
    void on_tick(RunTime time_s, Instant now, FrameSink& out) noexcept;

    /// False if there is no room for it.
    [[nodiscard]] bool on_command(const OperatorCommand& command, FrameSink& out) noexcept;

    /// When `on_idle` next has something to do; never in lockstep.
    [[nodiscard]] Instant next_idle_tick() const noexcept;
    /// While no scan comes, ticks the controller with an estimate of the instrument's clock.
    void on_idle(Instant now, FrameSink& out) noexcept;

    /// Readable when `collect_identifications` has something to do; negative without an identifier.
    [[nodiscard]] int identifications_fd() const noexcept;
    void collect_identifications(FrameSink& out) noexcept;

    void end(const journal::Closing& closing) noexcept;

    [[nodiscard]] std::uint64_t last_sequence() const noexcept { return last_sequence_; }
    [[nodiscard]] bool paused() const noexcept { return controller_.paused(); }
    /// Without the names.
    [[nodiscard]] RunStatus status() const noexcept;
    /// Complete after `end` or `end_restoring`.
    [[nodiscard]] const SessionCounters& counters() const noexcept { return counters_; }

private:
    void envelopes_found() noexcept override { stamps_.stamp(Stage::envelopes, stall_); }
    void keep_stamps(const Stamps& stamps) noexcept;
    void count_scan(const ScanHeader& scan) noexcept;
    void count_losses_until(std::uint64_t sequence) noexcept;
    void warn_of_losses_until(std::uint64_t sequence) noexcept;
    void skip_if_expected(std::uint64_t sequence) noexcept;
    void raise(const Alarm& alarm) noexcept;
    void write(const journal::Event& event) noexcept;
    void wait_for_search() noexcept;
    void set_clock(RunTime time_s, Instant now) noexcept;
    void send_requests(const Reaction& reaction, FrameSink& out, bool timed = false) noexcept;
    void react(const journal::Event& input, const Reaction& reaction, FrameSink& out) noexcept;
    void record(const Reaction& reaction) noexcept;
    void record(RecorderEvent&& event) noexcept;
    [[nodiscard]] bool submit(const Scan& scan, const Reaction& reaction) noexcept;

    bool lockstep_;
    bool executes_requests_;
    bool logs_timings_;
    std::optional<Stall> stall_;
    ReporterSettings reporters_;
    Controller controller_;
    Identifier* identifier_;
    Rerun rerun_;
    RecorderQueue& recorder_;
    JournalWriter* journal_ = nullptr;
    Publisher* publisher_ = nullptr;
    Latest<RunStatus>* shared_status_ = nullptr;
    FrameEncoder encoder_;

    bool started_ = false;
    std::optional<journal::Restart> restart_;
    std::size_t peaks_restored_ = 0;  ///< Since the search last caught up.
    std::uint64_t last_sequence_ = 0;
    RunTime time_s_;
    Instant time_read_at_;
    Instant last_ticked_at_;
    Instant status_shared_at_;
    Stamps stamps_;  ///< Of the scan in hand.
    std::uint64_t gaps_ = 0;
    std::uint64_t refusals_ = 0;
    std::uint64_t unsearched_ = 0;
    SessionCounters counters_;
    StaticVector<Request, max_requests_per_frame> batch_;
};

}  // namespace ionpilot
