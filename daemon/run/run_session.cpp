#include "run/run_session.h"

#include <algorithm>
#include <span>
#include <utility>

#include "run/alarm_text.h"
#include "run/reporter_log.h"

namespace ionpilot {

RunSession::RunSession(const Method& method, const RunDescription& run, Identifier* identifier,
                       RecorderQueue& recorder)
    : lockstep_(run.lockstep),
      executes_requests_(run.capabilities.executes_requests),
      reporters_(method.acquisition.reporters),
      controller_(method.acquisition, method.survey, run.capabilities,
                  identifier != nullptr ? &identifier->index() : nullptr),
      identifier_(identifier),
      recorder_(recorder),
      time_s_(run.start_s) {}

void RunSession::start(Instant now, FrameSink& out) noexcept {
    if (!std::exchange(started_, true)) on_tick(time_s_, now, out);
}

bool RunSession::is_plausible(std::uint64_t sequence) const noexcept {
    return sequence <= last_sequence_ + 1 + max_sequence_gap;
}

void RunSession::on_scan(const Scan& scan, Instant received, FrameSink& out) noexcept {
    const ScanHeader& header = scan.header;
    if (header.sequence <= last_sequence_) {
        ++counters_.repeated;
        return;
    }
    // The instrument is waiting for the requests, so all else comes after them.
    const bool survey = header.level == 1;
    const Reaction reaction = controller_.on_scan(scan);
    send_requests(reaction, out, survey ? std::optional(received) : std::nullopt);

    note_gap_until(header.sequence - 1);
    last_sequence_ = header.sequence;
    set_clock(header.time_s, received);
    ++counters_.scans_by_level[std::min<std::size_t>(header.level, counters_.scans_by_level.size()) - 1];
    if (survey) record(SurveySeen{header.sequence, header.time_s, ShortText("{}", scan.id)});
    record(reaction);
    if (reporters_.tag != IsobaricTag::none && (header.level == 2 || header.level == 3))
        record(read_reporters(scan, reporters_, reaction.precursor.value_or(Precursor())));
    if (header.level == 2) submit(scan, reaction);
    collect_identifications(out);
}

void RunSession::on_malformed_scan(std::uint64_t sequence) noexcept {
    // The number may be as damaged as the rest, so it is believed only where it was expected.
    if (sequence == last_sequence_ + 1) last_sequence_ = sequence;
}

void RunSession::on_refusal(const wire::Refusal& refusal, FrameSink& out) noexcept {
    react(controller_.on_refusal(refusal.request_id), out);
    if (worth_a_warning(++refusals_)) {
        recorder_.warn(ShortText("the instrument refused request {} ({} so far): {}", refusal.request_id,
                                 refusals_, refusal.reason));
    }
}

void RunSession::on_tick(RunTime time_s, Instant now, FrameSink& out) noexcept {
    set_clock(time_s, now);
    react(controller_.on_tick(time_s), out);
    collect_identifications(out);
}

RunSession::Instant RunSession::next_idle_tick() const noexcept {
    return lockstep_ || !executes_requests_ ? Instant::max() : last_ticked_at_ + idle_tick_interval;
}

void RunSession::on_idle(Instant now, FrameSink& out) noexcept {
    if (now < next_idle_tick()) return;
    last_ticked_at_ = now;
    react(controller_.on_tick(time_s_ + std::chrono::duration<Seconds>(now - time_read_at_).count()), out);
}

int RunSession::identifications_fd() const noexcept {
    return identifier_ != nullptr ? identifier_->ready_fd() : -1;
}

void RunSession::collect_identifications(FrameSink& out) noexcept {
    if (identifier_ == nullptr) return;
    while (const std::optional<Identification> identification = identifier_->poll(time_s_)) {
        react(controller_.on_identification(*identification, identifier_->model()), out);
    }
}

void RunSession::end(std::uint64_t last_sent) noexcept {
    if (is_plausible(last_sent)) note_gap_until(last_sent);
    // Nothing is urgent any more, so these wait for room.
    for (const Settlement& settlement : controller_.on_end().settlements) recorder_.push(settlement);
    counters_.acquisition = controller_.counters();
    counters_.recorder_dropped = recorder_.take_dropped();
}

void RunSession::note_gap_until(std::uint64_t sequence) noexcept {
    if (sequence <= last_sequence_) return;
    counters_.lost += sequence - last_sequence_;
    if (worth_a_warning(++gaps_)) {
        recorder_.warn(ShortText("scans {} to {} never came ({} lost so far)", last_sequence_ + 1, sequence,
                                 counters_.lost));
    }
}

void RunSession::set_clock(RunTime time_s, Instant now) noexcept {
    time_s_ = time_s;
    time_read_at_ = now;
    last_ticked_at_ = now;
}

/// Requests that are only logged are encoded too, so that a replay times the same work as a live run.
void RunSession::send_requests(const Reaction& reaction, FrameSink& out,
                               std::optional<Instant> timed_from) noexcept {
    Frame frame;
    const auto send_frame = [&] {
        if (executes_requests_ && !frame.empty()) out.send(frame);
    };
    for (std::span<const Decision> rest = reaction.decisions; !rest.empty();
         rest = rest.subspan(batch_.size())) {
        send_frame();
        batch_.clear();
        for (const Decision& decision : rest.first(std::min(rest.size(), batch_.capacity()))) {
            batch_.push_back(decision.request);
        }
        frame = encoder_.encode(wire::Requests{batch_});
    }
    if (timed_from) counters_.decision_latency.record(std::chrono::steady_clock::now() - *timed_from);
    send_frame();
}

void RunSession::react(const Reaction& reaction, FrameSink& out) noexcept {
    send_requests(reaction, out);
    record(reaction);
}

void RunSession::record(const Reaction& reaction) noexcept {
    for (const Decision& decision : reaction.decisions) record(decision);
    for (const Settlement& settlement : reaction.settlements) record(settlement);
    for (const Alarm& alarm : reaction.alarms) {
        counters_.alarms.push_back(alarm);
        record(LogLine{true, alarm_text(alarm)});
    }
}

void RunSession::record(RecorderEvent&& event) noexcept {
    if (lockstep_) {
        recorder_.push(std::move(event));
    } else {
        recorder_.offer(std::move(event));
    }
}

void RunSession::submit(const Scan& scan, const Reaction& reaction) noexcept {
    if (identifier_ == nullptr) return;
    Scan completed = scan;
    completed.header.faims_volts = reaction.faims_volts;
    if (reaction.precursor) {
        if (completed.header.precursors.empty()) completed.header.precursors.resize(1);
        completed.header.precursors.front() = *reaction.precursor;
    }
    if (!identifier_->submit(completed, reaction.calls) && worth_a_warning(++unsearched_)) {
        recorder_.warn(ShortText("search is too far behind to take scan {} ({} so far)", scan.header.sequence,
                                 unsearched_));
    }
}

}  // namespace ionpilot
