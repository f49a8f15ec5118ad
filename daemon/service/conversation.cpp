#include "service/conversation.h"

#include <algorithm>
#include <array>
#include <string>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include <fmt/format.h>

#include "acquisition/controller.h"
#include "run/version.h"

namespace ionpilot {

using wire::RejectionCode;

Conversation::Conversation(std::shared_ptr<const PreparedMethod> prepared, const ServiceSettings& settings,
                           Transport& transport, RecorderQueue& recorder)
    : next_method_(std::move(prepared)),
      settings_(settings),
      recorder_(recorder),
      adapter_(settings, transport, recorder) {}

void Conversation::on_frame(const Connection& from, Frame frame, Instant now) {
    const DecodedFrame decoded = decoder_.decode(frame);
    const bool from_adapter = adapter_.is(from);
    if (from_adapter) adapter_.heard(now);
    if (from_adapter && attached_) last_attended_ = now;

    if (!decoded.message) {
        if (from_adapter && attached_) session_->on_malformed_scan(decoded.scan_sequence);
        reject(from, RejectionCode::malformed, decoded.fault);
    } else if (const auto* hello = std::get_if<wire::Hello>(&*decoded.message)) {
        on_hello(from, *hello, now);
    } else if (from_adapter) {
        on_message(from, *decoded.message, now);
    } else if (!std::holds_alternative<wire::Goodbye>(*decoded.message)) {
        reject(from, RejectionCode::hello_needed, "this connection has not been welcomed; send a Hello");
    }
}

void Conversation::on_hello(const Connection& from, const wire::Hello& hello, Instant now) {
    if (hello.version != protocol_version) {
        const ShortText reason("protocol version {} is unknown; this daemon speaks version {}", hello.version,
                               protocol_version);
        return reject(from, RejectionCode::unknown_version, reason.view());
    }
    if (stopping_) return adapter_.reply(from, wire::Goodbye{"it is stopping"});
    if (!adapter_.admits(from, hello.adapter_id, now)) {
        return reject(from, RejectionCode::busy,
                      "another adapter is connected, and a daemon serves one instrument");
    }
    // An adapter that comes back in mid-run is held to that run's method.
    const Method& method = (phase_ == Phase::running ? prepared_ : next_method_)->method;
    if (const std::vector<std::string> needs = unmet_needs(method.acquisition, hello.capabilities);
        !needs.empty()) {
        return reject(
            from, RejectionCode::unsuitable_method,
            fmt::format("the instrument cannot run the method {}: {}", method.name, fmt::join(needs, "; ")));
    }
    if (!adapter_.is(from)) {
        wanted_.reset();
        attached_ = awaits_receipt_ = false;
        recorder_.inform(ShortText("adapter connected: {} ({})", hello.adapter, hello.instrument));
    }
    adapter_.adopt(from, hello.adapter_id, now);
    greeted_ = {std::string(hello.adapter), std::string(hello.instrument), hello.lockstep,
                hello.capabilities};
    adapter_.send(wire::Welcome{.daemon = program_name_and_version(),
                                .method = method.name,
                                .heartbeat_ms = static_cast<std::uint32_t>(settings_.heartbeat.count()),
                                .timeout_ms = static_cast<std::uint32_t>(settings_.timeout.count()),
                                .window = window});
}

void Conversation::on_message(const Connection& from, const wire::Message& message, Instant now) {
    if (std::holds_alternative<wire::Heartbeat>(message)) return;
    if (std::holds_alternative<wire::Goodbye>(message)) return on_goodbye();
    if (const auto* start = std::get_if<wire::RunStart>(&message)) return on_run_start(*start, now);
    if (!attached_)
        return reject(from, RejectionCode::no_run, "no run is open on this connection; send a RunStart");
    if (const auto* end = std::get_if<wire::RunEnd>(&message)) return on_run_end(*end);
    on_run_event(from, message, now);
}

void Conversation::on_run_event(const Connection& from, const wire::Message& message, Instant now) {
    if (const auto* scan = std::get_if<Scan>(&message)) {
        if (!session_->is_plausible(scan->header.sequence)) {
            return reject(from, RejectionCode::malformed, "its sequence number is over a million ahead");
        }
        session_->on_scan(*scan, now, adapter_);
    } else if (const auto* refusal = std::get_if<wire::Refusal>(&message)) {
        session_->on_refusal(*refusal, adapter_);
    } else if (const auto* tick = std::get_if<wire::Tick>(&message)) {
        session_->on_tick(tick->time_s, now, adapter_);
    } else {
        return reject(from, RejectionCode::malformed, "only the daemon sends that kind of message");
    }
    adapter_.send(wire::Ack{session_->last_sequence()});
}

void Conversation::on_run_start(const wire::RunStart& start, Instant now) {
    wanted_ = greeted_;
    wanted_->run_id = start.run_id;
    wanted_->name = start.name;
    wanted_->file = start.file;
    wanted_->start_s = start.time_s;
    serve_wanted_run(now);
}

/// Does nothing while the recorder is at work, and is called again when it has replied.
void Conversation::serve_wanted_run(Instant now) {
    if (!wanted_) return;
    const bool same_run = wanted_->run_id != 0 && wanted_->run_id == run_.run_id &&
                          wanted_->lockstep == run_.lockstep && wanted_->capabilities == run_.capabilities;
    if (phase_ == Phase::running && same_run) {
        ++counters_.resumptions;
        recorder_.inform(ShortText("the run resumes after scan {}", session_->last_sequence()));
        attach(now);
    } else if (phase_ == Phase::running) {
        close_run(RunEnding::adapter_lost);
    } else if (phase_ == Phase::idle && same_run && ended_by_adapter_) {
        wanted_.reset();
        send_receipt();
    } else if (phase_ == Phase::idle && !stopping_) {
        run_ = *wanted_;
        ended_by_adapter_ = false;
        phase_ = Phase::opening;
        prepared_ = next_method_;
        recorder_.push(OpenRun{run_, prepared_});
        recorder_.wake();
    }
}

void Conversation::attach(Instant now) {
    wanted_.reset();
    attached_ = true;
    last_attended_ = now;
    session_->start(now, adapter_);
    for (const AddedTarget& target : std::exchange(next_targets_, {}))
        std::ignore = session_->on_command(target, adapter_);
    adapter_.send(wire::RunStarted{run_.run_id, session_->last_sequence()});
}

void Conversation::on_run_end(const wire::RunEnd& end) {
    ended_by_adapter_ = awaits_receipt_ = true;
    close_run(end.aborted ? RunEnding::aborted : RunEnding::completed, end.last_sequence);
}

void Conversation::on_goodbye() {
    adapter_.release();
    wanted_.reset();
    if (attached_) close_run(RunEnding::adapter_lost);
}

void Conversation::close_run(RunEnding ending, std::uint64_t last_sent) {
    std::exchange(session_, nullptr)->end({ending, last_sent});
    attached_ = false;
    phase_ = Phase::closing;
    counters_.unsent_frames = adapter_.take_unsent();
    recorder_.push(CloseRun{ending, std::exchange(counters_, {})});
    recorder_.wake();
}

void Conversation::on_reply(const RecorderReply& reply, Instant now) {
    if (phase_ == Phase::opening) {
        on_opened(reply, now);
    } else {
        on_closed(reply.receipt, now);
    }
    if (phase_ == Phase::idle && (stopping_ || settings_.once)) stop();
}

void Conversation::on_opened(const RecorderReply& reply, Instant now) {
    session_ = reply.session;
    if (reply.prepared) prepared_ = reply.prepared;
    receipt_ = reply.receipt;
    phase_ = session_ != nullptr ? Phase::running : Phase::idle;
    last_attended_ = now;
    if (session_ == nullptr) {
        wanted_.reset();
        adapter_.send(wire::Rejection{RejectionCode::cannot_start, reply.receipt.error});
    } else if (stopping_ || adapter_.vacant()) {
        close_run(stopping_ ? RunEnding::stopped : RunEnding::adapter_lost);
    } else if (wanted_ && wanted_->run_id == run_.run_id) {
        attach(now);
    } else {
        serve_wanted_run(now);
    }
}

void Conversation::on_closed(const RunReceipt& receipt, Instant now) {
    phase_ = Phase::idle;
    stopping_ = stopping_ || settings_.once;
    receipt_ = receipt;
    ++runs_ended_;
    if (std::exchange(awaits_receipt_, false)) send_receipt();
    serve_wanted_run(now);
}

void Conversation::send_receipt() {
    const auto& [scans, rejected, lost, folder, error] = receipt_;
    adapter_.send(wire::RunEnded{run_.run_id, scans, rejected, lost, folder, error});
}

void Conversation::on_time(Instant now) {
    adapter_.keep_alive(now);
    if (phase_ != Phase::running) return;
    if (attended()) {
        session_->on_idle(now, adapter_);
    } else if (now - last_attended_ >= settings_.reconnect_window) {
        close_run(RunEnding::adapter_lost);
    }
}

Conversation::Instant Conversation::next_deadline() const noexcept {
    if (phase_ != Phase::running) return adapter_.next_heartbeat();
    const Instant run = attended() ? session_->next_idle_tick() : last_attended_ + settings_.reconnect_window;
    return std::min(run, adapter_.next_heartbeat());
}

bool Conversation::on_command(const OperatorCommand& command) {
    if (session_ != nullptr) return session_->on_command(command, adapter_);
    const auto* target = std::get_if<AddedTarget>(&command);
    if (target == nullptr || next_targets_.size() == max_added_targets) return false;
    next_targets_.push_back(*target);
    return true;
}

void Conversation::describe(Answer& answer) const noexcept {
    constexpr std::array<std::string_view, 4> states{"idle", "opening", "running", "closing"};
    answer.state =
        session_ != nullptr && session_->paused() ? "paused" : states[static_cast<std::size_t>(phase_)];
    answer.runs = runs_ended_;
    answer.prepared = phase_ == Phase::opening || phase_ == Phase::running ? prepared_ : next_method_;
    answer.next_method = next_method_;
    if (!adapter_.vacant())
        answer.adapter = {ShortText("{}", greeted_.adapter), ShortText("{}", greeted_.instrument),
                          adapter_.alive(), greeted_.capabilities};
    if (session_ == nullptr) return;
    answer.run = session_->status();
    answer.run->name = ShortText("{}", run_.name);
    answer.run->folder = ShortText("{}", receipt_.folder);
}

void Conversation::stop() {
    stopping_ = true;
    // Told at once, an adapter can hand the instrument back while the files are being written.
    if (!awaits_receipt_) dismiss_adapter();
    if (phase_ == Phase::running) close_run(RunEnding::stopped);
}

void Conversation::dismiss_adapter() {
    adapter_.send(wire::Goodbye{"it is stopping"});
    adapter_.release();
    wanted_.reset();
}

void Conversation::reject(const Connection& to, RejectionCode code, std::string_view reason) {
    adapter_.reply(to, wire::Rejection{code, reason});
    if (code == RejectionCode::malformed) {
        const std::uint64_t count = ++counters_.malformed_frames;
        if (worth_a_warning(count))
            recorder_.warn(ShortText("skipped a malformed frame ({} so far): {}", count, reason));
    } else if (const std::uint64_t count = ++counters_.rejected_frames;
               worth_a_warning(count) && !stopping_) {
        recorder_.warn(ShortText("rejected a frame ({} so far): {}", count, reason));
    }
}

}  // namespace ionpilot
