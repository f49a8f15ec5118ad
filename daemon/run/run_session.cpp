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
      logs_timings_(method.runtime.timings),
      stall_(method.runtime.stall),
      reporters_(method.acquisition.reporters),
      controller_(method.acquisition, method.survey, run.capabilities,
                  identifier != nullptr ? &identifier->index() : nullptr),
      identifier_(identifier),
      rerun_(controller_, identifier != nullptr ? &identifier->index() : nullptr),
      recorder_(recorder),
      time_s_(run.start_s) {}

std::optional<Reaction> RunSession::restore(const journal::Event& event) noexcept {
    // Far less than the search's pool holds, however they are shared among the scans.
    constexpr std::size_t most_peaks_in_search = 500'000;
    constexpr std::size_t least_peaks_a_scan = 1000;
    const std::optional<Reaction> reaction = rerun_.feed(event);
    if (const auto* scan = std::get_if<Scan>(&event); scan != nullptr && reaction) {
        count_scan(scan->header);
        time_s_ = scan->header.time_s;
        if (scan->header.level <= 2 && submit(*scan, *reaction))
            peaks_restored_ += std::max(scan->peaks.size(), least_peaks_a_scan);
        if (peaks_restored_ > most_peaks_in_search) wait_for_search();
    } else if (const auto* rejected = std::get_if<journal::RejectedScan>(&event)) {
        skip_if_expected(rejected->sequence);
    } else if (const auto* alarm = std::get_if<Alarm>(&event); alarm != nullptr && !counters_.alarms.full()) {
        counters_.alarms.push_back(*alarm);
    } else if (const auto* closing = std::get_if<journal::Closing>(&event);
               closing != nullptr && is_plausible(closing->last_sent)) {
        count_losses_until(closing->last_sent);
    }
    return reaction;
}

void RunSession::end_restoring(std::optional<journal::Restart> restart) noexcept {
    wait_for_search();
    restart_ = restart;
    counters_.acquisition = controller_.counters();
}

/// The controller has had the results that the journal holds, so these are for the tables alone.
void RunSession::wait_for_search() noexcept {
    while (identifier_ != nullptr && identifier_->wait()) continue;
    peaks_restored_ = 0;
}

void RunSession::start(Instant now, FrameSink& out) noexcept {
    if (std::exchange(started_, true)) return;
    if (!restart_) return on_tick(time_s_, now, out);
    set_clock(time_s_, now);
    react(*restart_, controller_.on_restart(restart_->next_request_id), out);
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
    stamps_ = {header.sequence, header.level, received};
    stamps_.stamp(Stage::decode, stall_);
    const Reaction reaction = controller_.on_scan(scan, this);
    stamps_.stamp(Stage::select, stall_);
    send_requests(reaction, out, survey);
    stamps_.stamp(Stage::send, stall_);

    write(scan);
    warn_of_losses_until(header.sequence - 1);
    count_scan(header);
    set_clock(header.time_s, received);
    if (survey) record(SurveySeen{header.sequence, header.time_s, ShortText("{}", scan.id)});
    record(reaction);
    if (reporters_.tag != IsobaricTag::none && (header.level == 2 || header.level == 3))
        record(read_reporters(scan, reporters_, reaction.precursor.value_or(Precursor())));
    if (header.level <= 2 && !submit(scan, reaction) && worth_a_warning(++unsearched_))
        recorder_.warn(
            ShortText("search is too far behind to take scan {} ({} so far)", header.sequence, unsearched_));
    if (std::optional<Alarm> alarm = journal_ != nullptr ? journal_->take_alarm(received) : std::nullopt) {
        alarm->time_s = header.time_s;
        if (std::ranges::count(counters_.alarms, alarm->kind, &Alarm::kind) <
            std::ptrdiff_t{max_alarms_of_a_kind})
            raise(*alarm);
    }
    stamps_.stamp(Stage::record, stall_);
    keep_stamps(stamps_);
    collect_identifications(out);
    if (shared_status_ != nullptr && received - status_shared_at_ >= idle_tick_interval) {
        status_shared_at_ = received;
        shared_status_->write(status());
    }
}

void RunSession::keep_stamps(const Stamps& stamps) noexcept {
    const std::size_t waiting = identifier_ != nullptr ? identifier_->waiting() : 0;
    counters_.stages.record(stamps);
    counters_.most_searches_waiting = std::max(counters_.most_searches_waiting, waiting);
    if (logs_timings_) record(ScanTiming{stamps, waiting});
}

void RunSession::on_malformed_scan(std::uint64_t sequence) noexcept {
    write(journal::RejectedScan{sequence});
    skip_if_expected(sequence);
}

/// A rejected scan's number may be as damaged as the rest, so it is believed only where it was expected.
void RunSession::skip_if_expected(std::uint64_t sequence) noexcept {
    if (sequence == last_sequence_ + 1) last_sequence_ = sequence;
}

void RunSession::on_refusal(const wire::Refusal& refusal, FrameSink& out) noexcept {
    react(refusal, controller_.on_refusal(refusal.request_id), out);
    if (worth_a_warning(++refusals_)) {
        recorder_.warn(ShortText("the instrument refused request {} ({} so far): {}", refusal.request_id,
                                 refusals_, refusal.reason));
    }
}

void RunSession::on_tick(RunTime time_s, Instant now, FrameSink& out) noexcept {
    set_clock(time_s, now);
    react(wire::Tick{time_s}, controller_.on_tick(time_s), out);
    collect_identifications(out);
}

bool RunSession::on_command(const OperatorCommand& command, FrameSink& out) noexcept {
    const Reaction reaction = controller_.on_command(command);
    react(command, reaction, out);
    return !reaction.declined;
}

RunStatus RunSession::status() const noexcept {
    return {
        .time_s = time_s_,
        .scans_by_level = counters_.scans_by_level,
        .lost = counters_.lost,
        .requests = controller_.counters().requests,
        .identified = identifier_ != nullptr ? identifier_->counts() : IdentificationCounts(),
        .alarms = counters_.alarms.size(),
        .decision = LatencyQuantiles::of(counters_.decision_latency),
        .search = LatencyQuantiles::of(counters_.stages.fragments[static_cast<std::size_t>(Stage::search)]),
        .searches_waiting = identifier_ != nullptr ? identifier_->waiting() : 0};
}

RunSession::Instant RunSession::next_idle_tick() const noexcept {
    return lockstep_ || !executes_requests_ ? Instant::max() : last_ticked_at_ + idle_tick_interval;
}

void RunSession::on_idle(Instant now, FrameSink& out) noexcept {
    if (now < next_idle_tick()) return;
    last_ticked_at_ = now;
    const wire::Tick tick{time_s_ + std::chrono::duration<Seconds>(now - time_read_at_).count()};
    react(tick, controller_.on_tick(tick.time_s), out);
}

int RunSession::identifications_fd() const noexcept {
    return identifier_ != nullptr ? identifier_->ready_fd() : -1;
}

void RunSession::collect_identifications(FrameSink& out) noexcept {
    if (identifier_ == nullptr) return;
    while (const std::optional<Identification> identification = identifier_->poll(time_s_)) {
        if (identification->rank == 1) keep_stamps(identifier_->stamps());
        const RunModel& model = identifier_->model();
        if (journal_ != nullptr) journal_->add_if_changed(model);
        react(*identification, controller_.on_identification(*identification, model), out);
    }
}

void RunSession::end(const journal::Closing& closing) noexcept {
    if (is_plausible(closing.last_sent)) {
        warn_of_losses_until(closing.last_sent);
        count_losses_until(closing.last_sent);
    }
    // Nothing is urgent any more, so these wait for room.
    write(closing);
    for (const Settlement& settlement : controller_.on_end().settlements) {
        write(settlement);
        recorder_.push(settlement);
    }
    counters_.acquisition = controller_.counters();
    counters_.recorder_dropped = recorder_.take_dropped();
    if (shared_status_ != nullptr) shared_status_->write(status());
}

void RunSession::count_scan(const ScanHeader& scan) noexcept {
    count_losses_until(scan.sequence - 1);
    last_sequence_ = scan.sequence;
    ++counters_.scans_by_level[std::min<std::size_t>(scan.level, counters_.scans_by_level.size()) - 1];
}

void RunSession::count_losses_until(std::uint64_t sequence) noexcept {
    if (sequence <= last_sequence_) return;
    counters_.lost += sequence - last_sequence_;
    last_sequence_ = sequence;
}

void RunSession::warn_of_losses_until(std::uint64_t sequence) noexcept {
    if (sequence > last_sequence_ && worth_a_warning(++gaps_)) {
        recorder_.warn(ShortText("scans {} to {} never came ({} lost so far)", last_sequence_ + 1, sequence,
                                 counters_.lost + sequence - last_sequence_));
    }
}

void RunSession::set_clock(RunTime time_s, Instant now) noexcept {
    time_s_ = time_s;
    time_read_at_ = now;
    last_ticked_at_ = now;
}

/// Requests that are only logged are encoded too, so that a replay times the same work as a live run.
void RunSession::send_requests(const Reaction& reaction, FrameSink& out, bool timed) noexcept {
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
    if (timed) counters_.decision_latency.record(std::chrono::steady_clock::now() - stamps_.start());
    send_frame();
}

void RunSession::react(const journal::Event& input, const Reaction& reaction, FrameSink& out) noexcept {
    send_requests(reaction, out);
    write(input);
    record(reaction);
}

void RunSession::record(const Reaction& reaction) noexcept {
    for (const Decision& decision : reaction.decisions) {
        write(decision);
        record(decision);
    }
    for (const Settlement& settlement : reaction.settlements) {
        write(settlement);
        record(settlement);
    }
    for (const Alarm& alarm : reaction.alarms) raise(alarm);
}

void RunSession::raise(const Alarm& alarm) noexcept {
    if (counters_.alarms.full()) return;
    counters_.alarms.push_back(alarm);
    write(alarm);
    record(LogLine{true, alarm_text(alarm)});
}

void RunSession::write(const journal::Event& event) noexcept {
    if (journal_ != nullptr) journal_->add(event);
    if (publisher_ != nullptr) publisher_->offer(event);
}

void RunSession::record(RecorderEvent&& event) noexcept {
    if (lockstep_) {
        recorder_.push(std::move(event));
    } else {
        recorder_.offer(std::move(event));
    }
}

/// False if the search has no room for it.
bool RunSession::submit(const Scan& scan, const Reaction& reaction) noexcept {
    if (identifier_ == nullptr) return true;
    Scan completed = scan;
    completed.header.faims_volts = reaction.faims_volts;
    if (scan.header.level == 1) {
        identifier_->note_survey(completed);
        return true;
    }
    if (reaction.precursor) {
        if (completed.header.precursors.empty()) completed.header.precursors.resize(1);
        completed.header.precursors.front() = *reaction.precursor;
    }
    return identifier_->submit(completed, reaction.calls);
}

}  // namespace ionpilot
