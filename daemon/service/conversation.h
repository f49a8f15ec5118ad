#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "control/orders.h"
#include "run/recorder_queue.h"
#include "run/run_session.h"
#include "service/adapter_link.h"
#include "service/recorder.h"
#include "service/service_settings.h"
#include "wire/codec.h"
#include "wire/run_description.h"

namespace ionpilot {

/// The daemon's side of the protocol (docs/protocol.md): who may speak, and when a run begins and ends.
/// It knows no socket and is told the time. Loop thread only.
///
/// Greetings and the start and end of a run allocate; a run's events, heartbeats and bad frames do not.
class Conversation {
public:
    using Instant = LinkClock::time_point;

    /// The most events that an adapter may have awaiting their acknowledgement.
    static constexpr std::uint32_t window = 64;

    /// All but the prepared method outlive it.
    Conversation(std::shared_ptr<const PreparedMethod> prepared, const ServiceSettings& settings,
                 Transport& transport, RecorderQueue& recorder);

    void on_frame(const Connection& from, Frame frame, Instant now);
    void on_reply(const RecorderReply& reply, Instant now);
    /// Call at `next_deadline` at the latest, and only once the frames that wait have been handled.
    void on_time(Instant now);
    /// The open run's search has results.
    void on_identifications() noexcept {
        if (session_ != nullptr) session_->collect_identifications(adapter_);
    }
    [[nodiscard]] Instant next_deadline() const noexcept;

    /// False if there is no room for it, or no run. A target then waits for the next.
    [[nodiscard]] bool on_command(const OperatorCommand& command);
    /// For the runs that begin from now on.
    void use_next(std::shared_ptr<const PreparedMethod> prepared) noexcept {
        next_method_ = std::move(prepared);
    }
    void describe(Answer& answer) const noexcept;

    /// Closes the run, if there is one, and accepts no other.
    void stop();
    [[nodiscard]] bool finished() const noexcept { return stopping_ && phase_ == Phase::idle; }

    /// Null unless a run is under way.
    [[nodiscard]] RunSession* session() const noexcept { return session_; }

private:
    /// The recorder is at work while a run is opening or closing.
    enum class Phase : std::uint8_t { idle, opening, running, closing };

    void on_hello(const Connection& from, const wire::Hello& hello, Instant now);
    void on_message(const Connection& from, const wire::Message& message, Instant now);
    void on_run_event(const Connection& from, const wire::Message& message, Instant now);
    void on_run_start(const wire::RunStart& start, Instant now);
    void on_run_end(const wire::RunEnd& end);
    void on_goodbye();
    void on_opened(const RecorderReply& reply, Instant now);
    void on_closed(const RunReceipt& receipt, Instant now);

    void serve_wanted_run(Instant now);
    void attach(Instant now);
    void close_run(RunEnding ending, std::uint64_t last_sent = 0);
    void send_receipt();
    void dismiss_adapter();
    void reject(const Connection& to, wire::RejectionCode code, std::string_view reason);
    [[nodiscard]] bool attended() const noexcept { return attached_ && adapter_.alive(); }

    std::shared_ptr<const PreparedMethod> next_method_;
    std::vector<AddedTarget> next_targets_;
    std::uint64_t runs_ended_ = 0;
    const ServiceSettings& settings_;
    RecorderQueue& recorder_;
    FrameDecoder decoder_;
    AdapterLink adapter_;
    LinkCounters counters_;
    bool stopping_ = false;

    // Of the adapter's present connection.
    RunDescription greeted_;                ///< The half that its Hello gives.
    std::optional<RunDescription> wanted_;  ///< It has asked for this run and awaits the answer.
    bool attached_ = false;                 ///< Its events belong to the run under way.
    bool awaits_receipt_ = false;

    // Of the present run, or else the last.
    Phase phase_ = Phase::idle;
    RunDescription run_;
    std::shared_ptr<const PreparedMethod> prepared_;
    RunSession* session_ = nullptr;
    Instant last_attended_;
    bool ended_by_adapter_ = false;
    RunReceipt receipt_;
};

}  // namespace ionpilot
