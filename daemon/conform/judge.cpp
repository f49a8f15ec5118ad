#include "conform/judge.h"

#include <algorithm>
#include <array>
#include <variant>

#include <fmt/format.h>

#include "conform/greeting_checks.h"
#include "output/printable.h"

namespace ionpilot::conform {
namespace {

using std::chrono::milliseconds;
using wire::RejectionCode;

// Shorter than the daemon's, which saves time and shows whether the adapter reads them from the Welcome.
constexpr milliseconds trial_heartbeat{100};
constexpr milliseconds trial_timeout{1000};

/// The longest gap before a heartbeat that still counts as prompt.
constexpr milliseconds prompt_gap = 4 * trial_heartbeat;
constexpr int prompt_heartbeats_wanted = 3;
/// Long enough for an adapter that does not wait for an answer to show it.
constexpr milliseconds answer_delay{300};
/// For anything that an adapter should do within a second, on a busy machine.
constexpr milliseconds reaction_limit{4000};
/// An adapter that is silent for this long has gone, even if it never sends heartbeats.
constexpr milliseconds silence_limit{10'000};

/// The Ack of docs/protocol.md, with 200 for its kind.
constexpr std::array<std::uint8_t, 48> frame_of_unknown_kind{
    16, 0, 0, 0, 'I', 'O', 'N', 'P', 8, 0, 12, 0, 4, 0, 8, 0, 8,  0, 0, 0, 200, 0, 0, 0,
    12, 0, 0, 0, 6,   0,   12,  0,   4, 0, 0,  0, 8, 0, 0, 0, 42, 0, 0, 0, 0,   0, 0, 0};

std::string_view kind_of(const wire::Message& message) {
    constexpr std::array<std::string_view, std::variant_size_v<wire::Message>> kinds{
        "Hello",   "Welcome", "Rejection", "RunStart", "RunStarted", "Scan",      "Requests",
        "Refusal", "Tick",    "Ack",       "RunEnd",   "RunEnded",   "Heartbeat", "Goodbye"};
    return kinds.at(message.index());
}

template <typename... Kinds>
bool is_one_of(const wire::Message& message) {
    return (std::holds_alternative<Kinds>(message) || ...);
}

double in_seconds(milliseconds time) {
    return std::chrono::duration<double>(time).count();
}

}  // namespace

Judge::Judge(JudgeSettings settings, Instant now) : settings_(settings), now_(now), entered_(now) {}

void Judge::on_frame(const Connection& from, Frame frame, Instant now) {
    if (finished()) return;
    now_ = now;
    const DecodedFrame decoded = decoder_.decode(frame);
    const auto* hello = decoded.message ? std::get_if<wire::Hello>(&*decoded.message) : nullptr;
    if (hello != nullptr) return on_hello(from, *hello);
    if (phase_ == Phase::listening) connection_ = from;
    if (from != connection_) return;

    const bool prompt = now - std::exchange(last_heard_, now) <= prompt_gap;
    was_slow_ = was_slow_ || !prompt;
    if (!decoded.message) return on_malformed(decoded);
    if (prompt && is_one_of<wire::Heartbeat>(*decoded.message)) ++prompt_heartbeats_;
    on_message(*decoded.message);
}

void Judge::on_hello(const Connection& from, const wire::Hello& hello) {
    if (phase_ == Phase::listening) return on_first_hello(from, hello);
    if (phase_ == Phase::dismissing) return finish({});
    const bool same_id = hello.adapter_id == hello_.adapter_id;
    if (!same_id && from != connection_ && !resuming())
        return reject(from, RejectionCode::busy, "another adapter is being judged");

    if (!same_id) report_.fail(point_on_trial(), "its adapter_id changed");
    if (hello.lockstep != hello_.lockstep || hello.capabilities != hello_.capabilities)
        report_.fail(point_on_trial(), "its pacing or capabilities changed");
    if (phase_ == Phase::puzzling) report_.fail(Point::unknown_message, "it started again with a Hello");
    if (phase_ == Phase::silent && !greeted_ && from == connection_)
        report_.fail(Point::resumes_after_silence, "its Hello came on the old socket");
    connection_ = from;
    last_heard_ = now_;
    greeted_ = true;
    if (phase_ != Phase::delaying_welcome) welcome();
}

void Judge::on_first_hello(const Connection& from, const wire::Hello& hello) {
    connection_ = from;
    last_heard_ = now_;
    report_.pass(Point::frames);
    if (hello.version != protocol_version) {
        report_.fail(Point::version, fmt::format("Hello.version is {}", hello.version));
        reject(from, RejectionCode::unknown_version, "this daemon speaks version 1");
        return finish("it speaks another version");
    }
    report_.pass(Point::version);
    check_hello(report_, from, hello);
    adapter_ = printable(fmt::format("{} ({})", hello.adapter, hello.instrument));
    hello_ = hello;
    hello_.adapter = hello_.instrument = {};
    enter(Phase::delaying_welcome);
}

void Judge::on_malformed(const DecodedFrame& decoded) {
    const std::string which =
        decoded.scan_sequence == 0 ? "a frame" : fmt::format("scan {}", decoded.scan_sequence);
    report_.fail(Point::frames, fmt::format("{} is malformed: {}", which, decoded.fault));
    if (link_ == Link::attached) return ledger_->on_malformed(decoded.scan_sequence, decoded.fault);
    reject(connection_, RejectionCode::malformed, decoded.fault);
    if (phase_ == Phase::listening) finish("its first frame was malformed");
}

void Judge::on_message(const wire::Message& message) {
    if (const auto* goodbye = std::get_if<wire::Goodbye>(&message)) return on_goodbye(*goodbye);
    if (phase_ == Phase::dismissing) return;
    if (phase_ == Phase::disowning && !greeted_) reject(connection_, RejectionCode::hello_needed, "a trial");

    if (link_ == Link::unwelcomed) {
        report_.fail(Point::awaits_welcome, fmt::format("a {} came before the Welcome", kind_of(message)));
    } else if (const auto* start = std::get_if<wire::RunStart>(&message)) {
        on_run_start(*start);
    } else if (!is_one_of<Scan, wire::Refusal, wire::Tick, wire::RunEnd>(message)) {
        if (is_one_of<wire::Heartbeat>(message)) return;
        report_.fail(Point::frames, fmt::format("only the daemon sends {}", kind_of(message)));
    } else if (link_ == Link::welcomed) {
        report_.fail(resuming() ? point_on_trial() : Point::awaits_run,
                     fmt::format("a {} came with no run open, before RunStarted", kind_of(message)));
    } else if (const auto* end = std::get_if<wire::RunEnd>(&message)) {
        on_run_end(*end);
    } else {
        on_event(message);
    }
}

void Judge::on_run_start(const wire::RunStart& start) {
    if (phase_ == Phase::parting) {
        if (start.run_id == run_id_) report_.fail(Point::run_end, "its next run has the same run_id");
        return finish("it went on to another run");
    }
    if (phase_ == Phase::awaiting_run) {
        check_texts(report_, {start.name, start.file});
        if (start.run_id == 0) report_.fail(Point::run_start, "run_id is 0, so the run cannot be resumed");
        report_.pass(Point::run_start);
        run_id_ = start.run_id;
        ledger_.emplace(report_, hello_);
        requests_.emplace(report_, hello_.capabilities);
        return enter(Phase::delaying_run);
    }
    if (start.run_id != run_id_) {
        report_.fail(resuming() ? point_on_trial() : Point::run_start, "its run_id changed in mid-run");
        return finish("it started another run");
    }
    if (phase_ == Phase::delaying_run) return;

    // To claim one scan of two tries both that none is repeated and that none is lost. A lone scan is
    // disclaimed in the first trial and claimed in the second.
    std::size_t kept = ledger_->unanswered_scans();
    if (resuming()) kept = kept > 1 || phase_ == Phase::silent ? 1 : 0;
    send(wire::RunStarted{run_id_, ledger_->resume(kept, resuming() ? point_on_trial() : Point::sequence)});
    link_ = Link::attached;
}

void Judge::on_event(const wire::Message& event) {
    last_event_ = now_;
    prompt_heartbeats_ = 0;
    if (const auto* scan = std::get_if<Scan>(&event)) {
        check_texts(report_, {scan->id});
        if (ledger_->on_scan(*scan)) requests_->on_scan(scan->header);
    } else if (const auto* refusal = std::get_if<wire::Refusal>(&event)) {
        check_texts(report_, {refusal->reason});
        ledger_->on_refusal();
        requests_->on_refusal(*refusal);
    } else {
        ledger_->on_tick(std::get<wire::Tick>(event).time_s);
    }
}

void Judge::on_run_end(const wire::RunEnd& end) {
    const std::uint64_t last = ledger_->highest_sequence();
    if (const auto owed = ledger_->owed()) {
        report_.fail(point_on_trial(), fmt::format("it ended the run without sending scan {} again", *owed));
    } else if (ledger_->unanswered() > 0) {
        report_.fail(Point::run_end, "RunEnd came while an event awaited its Ack");
    } else if (end.run_id != run_id_) {
        report_.fail(Point::run_end, "RunEnd has another run_id than RunStart");
    } else if (end.last_sequence != last) {
        report_.fail(Point::run_end,
                     fmt::format("last_sequence is {}, and the last scan was {}", end.last_sequence, last));
    }
    report_.pass(Point::run_end);
    answer_events();
    send(wire::RunEnded{.run_id = end.run_id, .scans = last, .folder = "no folder"});
    link_ = Link::welcomed;
    enter(Phase::parting);
}

void Judge::on_goodbye(const wire::Goodbye& goodbye) {
    report_.pass(Point::goodbye);
    if (phase_ >= Phase::parting) return finish("its run ended first");
    lose_adapter(goodbye.reason.empty() ? "it said Goodbye"
                                        : fmt::format("it said Goodbye: {}", goodbye.reason));
}

void Judge::on_time(Instant now) {
    now_ = now;
    if (phase_ > Phase::listening && !finished() && now - last_heard_ >= silence_limit) {
        report_.fail(Point::heartbeats, fmt::format("nothing came for {:g} s", in_seconds(silence_limit)));
        finish("it fell silent");
    }
    advance();
    const bool mute = link_ == Link::unwelcomed || (phase_ == Phase::silent && !greeted_);
    if (!mute && phase_ < Phase::dismissing && now - last_sent_ >= trial_heartbeat) send(wire::Heartbeat{});
}

void Judge::advance() {
    switch (phase_) {
        case Phase::listening:
        case Phase::awaiting_run:
            if (!lasted(settings_.wait)) return;
            return lose_adapter(fmt::format("no {} came in {:g} s", adapter_.empty() ? "Hello" : "RunStart",
                                            in_seconds(settings_.wait)));
        case Phase::delaying_welcome:
            return delay_welcome();
        case Phase::delaying_run:
            if (!lasted(answer_delay)) return;
            report_.pass(Point::awaits_run);
            enter(Phase::requesting);
            place_requests();
            link_ = Link::attached;
            return send(wire::RunStarted{run_id_, 0});
        case Phase::requesting:
            return place_requests();
        case Phase::holding:
            return hold_answers();
        case Phase::puzzling:
            return await_composure();
        case Phase::disowning:
        case Phase::silent:
            return await_resumption();
        case Phase::following:
            answer_events();
            if (!lasted(settings_.follow)) return;
            report_.skip(Point::run_end,
                         fmt::format("its run outlasted --follow {:g}", in_seconds(settings_.follow)));
            send(wire::Goodbye{"the trials are over"});
            return enter(Phase::dismissing);
        case Phase::parting:
            return await_goodbye();
        case Phase::dismissing:
            if (lasted(reaction_limit)) finish({});
            return;
        case Phase::finished:
            return;
    }
}

void Judge::delay_welcome() {
    if (!lasted(greeted_ ? answer_delay : reaction_limit)) return;
    if (!greeted_) report_.fail(Point::greeting, "an unanswered Hello was not sent again");
    report_.pass(Point::greeting);
    report_.pass(Point::awaits_welcome);
    welcome();
    enter(Phase::awaiting_run);
}

void Judge::place_requests() {
    if (const std::vector<Request> due = requests_->take_due(); !due.empty()) send(wire::Requests{due});
    // Each answer earns the others more time.
    if (requests_->take_progress()) entered_ = now_;
    if (!requests_->settled() && !lasted(reaction_limit)) return answer_events();
    requests_->give_up();
    enter(Phase::holding);
}

void Judge::hold_answers() {
    // The trials that follow need a scan to lose or repeat.
    if (ledger_->unanswered_scans() == 0) answer_events();
    // Twice the time that it took to fill the window is time enough to overfill it.
    const bool stays_within = ledger_->window_full() && now_ - last_event_ >= 2 * (last_event_ - entered_);
    const bool beats = prompt_heartbeats_ >= prompt_heartbeats_wanted;
    if (!(stays_within && beats) && !lasted(reaction_limit)) return;

    if (ledger_->window_full()) report_.pass(Point::window);
    report_.skip(Point::window, "too few scans came to fill the window");
    if (!beats && (was_slow_ || now_ - last_heard_ > prompt_gap)) {
        report_.fail(Point::heartbeats, fmt::format("with heartbeat_ms {}, it was silent for over {} ms",
                                                    trial_heartbeat.count(), prompt_gap.count()));
    }
    report_.pass(Point::heartbeats);
    send(frame_of_unknown_kind);
    enter(Phase::puzzling);
}

void Judge::await_composure() {
    const bool expects_heartbeats = report_[Point::heartbeats].verdict == Verdict::pass;
    if (expects_heartbeats && last_heard_ - entered_ < answer_delay) {
        if (lasted(reaction_limit)) lose_adapter("it fell silent");
        return;
    }
    if (!lasted(answer_delay)) return;
    report_.pass(Point::unknown_message);
    // As the daemon would, for each event that reached it on a new connection.
    for (std::size_t i = 0; i < std::max<std::size_t>(ledger_->unanswered(), 1); ++i)
        reject(connection_, RejectionCode::hello_needed, "a trial");
    enter(Phase::disowning);
}

void Judge::await_resumption() {
    const auto owed = ledger_->owed();
    const bool resumed = greeted_ && link_ == Link::attached && !owed;
    if (!resumed && !lasted(trial_timeout + reaction_limit)) return;

    if (!greeted_) report_.fail(point_on_trial(), "no Hello came");
    if (link_ != Link::attached) return lose_adapter("no RunStart followed its Hello");
    if (owed) report_.fail(point_on_trial(), fmt::format("scan {} was not sent again", *owed));
    report_.pass(point_on_trial());
    enter(phase_ == Phase::disowning ? Phase::silent : Phase::following);
}

void Judge::await_goodbye() {
    if (last_heard_ - entered_ >= trial_timeout) {
        report_.skip(Point::goodbye, "it stayed for another run");
    } else if (now_ - last_heard_ >= reaction_limit) {
        report_.fail(Point::goodbye, "after RunEnded it fell silent");
    } else {
        return;
    }
    finish("its run ended first");
}

void Judge::enter(Phase phase) {
    phase_ = phase;
    entered_ = now_;
    prompt_heartbeats_ = 0;
    was_slow_ = greeted_ = false;
}

void Judge::lose_adapter(std::string_view how) {
    report_.fail(point_on_trial(), how);
    finish(fmt::format("it did not get past {}", name_of(point_on_trial())));
}

void Judge::finish(std::string_view why) {
    if (finished()) return;
    if (phase_ == Phase::dismissing) report_.skip(Point::goodbye, "it did not exit when the daemon left");
    if (link_ != Link::unwelcomed && phase_ != Phase::dismissing &&
        report_[Point::goodbye].verdict != Verdict::pass)
        send(wire::Goodbye{"the trials are over"});
    if (ledger_) {
        ledger_->conclude();
        requests_->conclude();
    }
    report_.skip_the_rest(why);
    enter(Phase::finished);
}

Point Judge::point_on_trial() const {
    if (phase_ <= Phase::delaying_welcome) return Point::greeting;
    if (phase_ <= Phase::delaying_run) return Point::run_start;
    if (phase_ == Phase::puzzling) return Point::unknown_message;
    if (phase_ == Phase::disowning) return Point::resumes_when_told;
    return phase_ == Phase::silent ? Point::resumes_after_silence : Point::run_end;
}

void Judge::welcome() {
    link_ = Link::welcomed;
    send(wire::Welcome{.daemon = "ionpilot conform",
                       .method = "conform",
                       .heartbeat_ms = static_cast<std::uint32_t>(trial_heartbeat.count()),
                       .timeout_ms = static_cast<std::uint32_t>(trial_timeout.count()),
                       .window = trial_window});
}

void Judge::answer_events() {
    if (link_ != Link::attached) return;
    for (const wire::Message& answer : ledger_->take_answers()) send(answer);
}

void Judge::send(Frame frame) {
    outgoing_.push_back({connection_, {frame.begin(), frame.end()}});
    last_sent_ = now_;
}

void Judge::reject(const Connection& to, RejectionCode code, std::string_view reason) {
    const Frame frame = encoder_.encode(wire::Rejection{code, reason});
    outgoing_.push_back({to, {frame.begin(), frame.end()}});
}

}  // namespace ionpilot::conform
