#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "conform/conformance_report.h"
#include "conform/event_ledger.h"
#include "conform/request_trial.h"
#include "wire/codec.h"
#include "wire/socket.h"

namespace ionpilot::conform {

struct JudgeSettings {
    /// For the adapter to connect, and again for it to start a run.
    std::chrono::milliseconds wait = std::chrono::seconds(60);
    /// For the run to end, once the trials are over.
    std::chrono::milliseconds follow = std::chrono::seconds(5);
};

struct Outgoing {
    Connection to;
    std::vector<std::uint8_t> frame;
};

/// Plays the daemon through one run, puts the adapter in each spot that the protocol provides for, and
/// reports what it did. It has no socket and no clock, and it always finishes. One thread at a time.
///
/// An adapter may not end its run while a scan is unanswered. So the judge withholds its Acks from `holding`
/// to `silent`, and even a run of one scan lasts through those trials.
class Judge {
public:
    using Instant = LinkClock::time_point;

    Judge(JudgeSettings settings, Instant now);
    Judge(const Judge&) = delete;
    Judge& operator=(const Judge&) = delete;

    void on_frame(const Connection& from, Frame frame, Instant now);
    /// Call it after each frame, and every few milliseconds.
    void on_time(Instant now);
    /// Finishes at once, and skips the points that were not reached.
    void finish(std::string_view why);

    [[nodiscard]] std::vector<Outgoing> take_outgoing() { return std::exchange(outgoing_, {}); }
    [[nodiscard]] bool finished() const { return phase_ == Phase::finished; }
    [[nodiscard]] const Report& report() const { return report_; }
    /// As its Hello describes it; empty until then.
    [[nodiscard]] const std::string& adapter() const { return adapter_; }

private:
    /// In the order that they are gone through.
    enum class Phase : std::uint8_t {
        listening,
        delaying_welcome,
        awaiting_run,
        delaying_run,
        requesting,
        holding,
        puzzling,   ///< It has been sent a message of no known kind.
        disowning,  ///< It has been told `hello_needed`.
        silent,
        following,
        parting,     ///< Its run has ended.
        dismissing,  ///< Its run went on too long, and it has been told goodbye.
        finished
    };
    /// How far the adapter is with the handshake on its connection.
    enum class Link : std::uint8_t { unwelcomed, welcomed, attached };

    void on_hello(const Connection& from, const wire::Hello& hello);
    void on_first_hello(const Connection& from, const wire::Hello& hello);
    void on_malformed(const DecodedFrame& decoded);
    void on_message(const wire::Message& message);
    void on_run_start(const wire::RunStart& start);
    void on_event(const wire::Message& event);
    void on_run_end(const wire::RunEnd& end);
    void on_goodbye(const wire::Goodbye& goodbye);

    void advance();
    void delay_welcome();
    void place_requests();
    void hold_answers();
    void await_composure();
    void await_resumption();
    void await_goodbye();
    void enter(Phase phase);
    /// The adapter has gone, which is held against what it was being tried on.
    void lose_adapter(std::string_view how);

    [[nodiscard]] Point point_on_trial() const;
    [[nodiscard]] bool resuming() const { return phase_ == Phase::disowning || phase_ == Phase::silent; }
    [[nodiscard]] bool lasted(LinkClock::duration time) const { return now_ - entered_ >= time; }
    void welcome();
    void answer_events();
    void send(const wire::Message& message) { send(encoder_.encode(message)); }
    void send(Frame frame);
    void reject(const Connection& to, wire::RejectionCode code, std::string_view reason);

    JudgeSettings settings_;
    Report report_;
    FrameEncoder encoder_;
    FrameDecoder decoder_;
    std::vector<Outgoing> outgoing_;

    Phase phase_ = Phase::listening;
    Instant now_;
    Instant entered_;
    Instant last_heard_;
    Instant last_sent_;
    Instant last_event_;
    int prompt_heartbeats_ = 0;  ///< Since the last event, in this phase.
    bool was_slow_ = false;      ///< It left too long a gap in this phase.
    bool greeted_ = false;       ///< It sent a Hello in this phase.

    Connection connection_;
    Link link_ = Link::unwelcomed;
    std::string adapter_;
    wire::Hello hello_;  ///< Without its texts.
    std::uint64_t run_id_ = 0;
    std::optional<EventLedger> ledger_;
    std::optional<RequestTrial> requests_;
};

}  // namespace ionpilot::conform
