#include "acquisition/scheduler.h"

#include <algorithm>
#include <limits>

#include "acquisition/request_patterns.h"

namespace ionpilot {
namespace {

constexpr Seconds pause_after_refusals_s = 0.25;

std::size_t queue_depth_for(const SchedulerSettings& settings, const Capabilities& instrument) {
    const auto wanted = static_cast<std::uint32_t>(std::clamp(settings.queue_depth, 1, max_queue_depth));
    return instrument.queue_slots == 0 ? wanted : std::min(wanted, instrument.queue_slots);
}

}  // namespace

Scheduler::Scheduler(const AcquisitionSettings& settings, const Capabilities& instrument,
                     const PeptideIndex* index)
    : settings_(settings.scheduler),
      executes_(instrument.executes_requests),
      may_follow_search_(!executes_ || !instrument.forbids_search_steering),
      quantifies_(settings.reporters.tag != IsobaricTag::none),
      depth_(queue_depth_for(settings_, instrument)),
      survey_pattern_(survey_pattern(settings)),
      channels_(settings, instrument, index),
      ledger_(executes_ ? depth_ : channels_.agenda(0).capacity()) {}

void Scheduler::begin_event() noexcept {
    ledger_.begin_event();
    survey_in_this_event_ = false;
}

void Scheduler::advance(RunTime time_s) noexcept {
    clock_.observe(time_s);
    channels_.advance(clock_.steady());
}

void Scheduler::on_tick(RunTime time_s) noexcept {
    if (executes_) advance(time_s);
}

std::optional<OpenRequests::Entry> Scheduler::on_scan(const ScanHeader& scan) noexcept {
    const RunTime before = clock_.steady();
    advance(scan.time_s);
    if (!executes_) return std::nullopt;

    // A scan's time may leap, as when a run is joined midway. That alone must not write off every request.
    open_.forgive(std::max(0.0, clock_.steady() - before - settings_.answer_timeout_s / 2));

    const std::optional<OpenRequests::Entry> request = open_.remove(scan.request_id);
    if (request) {
        settle_all(open_.remove_passed_by(*request, clock_.steady()), Outcome::unanswered);
        ledger_.settle(request->id, Outcome::answered, scan.sequence);
        refusals_in_a_row_ = 0;
        paused_until_s_ = 0;
    } else if (ledger_.has_issued(scan.request_id)) {
        ledger_.note_late_reply();
    } else {
        ledger_.note_unrequested_scan();
    }
    return request;
}

void Scheduler::on_survey(const ScanHeader& scan, std::span<const Envelope> envelopes,
                          const SurveyAnalyser& analyser) noexcept {
    const std::optional<std::size_t> channel = channels_.channel_for(scan.faims_volts);
    if (!channel) return;
    if (!executes_) channel_ = *channel;
    if (channels_.cycles() && *channel == channel_) {
        surveyed_in_turn_ = true;
        // Wishes left at a switch may expire, so the turn does not end before one of the new ones is sent.
        fragmented_since_survey_ = false;
    }
    survey_sequence_ = scan.sequence;
    survey_in_this_event_ = true;
    budget_ = scan.request_budget;
    channels_.agenda(*channel).on_survey(
        {scan, envelopes, analyser, channels_.exclusion(*channel), clock_.steady()});
}

void Scheduler::on_fragments(const Scan& scan, const PrecursorCalls& calls,
                             std::string_view reason) noexcept {
    if (const auto channel = channels_.channel_for(scan.header.faims_volts)) {
        channels_.agenda(*channel).on_fragments({scan, calls, reason, clock_.steady()});
    }
}

void Scheduler::on_identification(const Identification& identification, const RunModel& model) noexcept {
    if (!may_follow_search_) return;
    if (const auto channel = channels_.channel_for(identification.faims_volts)) {
        if (const auto& match = identification.match;
            match && identification.accepted && identification.rank > 1 && !match->coelutes() && !quantifies_)
            channels_.exclusion(*channel).note_fragmented(match->precursor_mz, match->charge);
        channels_.agenda(*channel).on_finding({identification, model, clock_.steady()});
    }
}

void Scheduler::on_foreign_fragmentation(const PrecursorCall& call,
                                         std::optional<float> faims_volts) noexcept {
    if (const auto channel = channels_.channel_for(faims_volts)) {
        channels_.exclusion(*channel).note_fragmented(call.mono_mz, call.charge);
    }
}

void Scheduler::on_refusal(RequestId id) noexcept {
    if (!open_.remove(id)) {
        ledger_.note_late_reply();
        return;
    }
    ledger_.settle(id, Outcome::refused);
    // An instrument that refuses everything would otherwise be asked again at the speed of the link.
    if (++refusals_in_a_row_ >= depth_) paused_until_s_ = clock_.steady() + pause_after_refusals_s;
}

bool Scheduler::on_command(const OperatorCommand& command) noexcept {
    if (const auto* pause = std::get_if<Pause>(&command)) {
        if (paused_ && !pause->paused) survey_sent_s_.reset();
        paused_ = pause->paused;
        return true;
    }
    if (std::holds_alternative<OrderedScan>(command) || !channels_.cycles())
        return agenda().on_command(command);
    // A target may show at any voltage.
    bool taken = false;
    for (std::size_t channel = 0; channel < channels_.size(); ++channel)
        taken = channels_.agenda(channel).on_command(command);
    return taken;
}

void Scheduler::on_end() noexcept {
    settle_all(open_.remove_waiting_since(std::numeric_limits<RunTime>::infinity()), Outcome::run_ended);
    ended_ = true;
}

void Scheduler::on_restart(RequestId next_id) noexcept {
    settle_all(open_.remove_waiting_since(std::numeric_limits<RunTime>::infinity()), Outcome::unanswered);
    ledger_.skip_to(next_id);
    survey_sent_s_.reset();
    ended_ = false;
}

void Scheduler::settle_all(const OpenRequests::Ids& ids, Outcome outcome) noexcept {
    for (const RequestId id : ids) ledger_.settle(id, outcome);
}

void Scheduler::dispatch() noexcept {
    if (ended_ || paused_) return;
    if (executes_) {
        fill_slots();
    } else if (survey_in_this_event_) {
        log_one_cycle();
    }
}

void Scheduler::fill_slots() noexcept {
    const RunTime now = clock_.steady();
    settle_all(open_.remove_waiting_since(now - settings_.answer_timeout_s), Outcome::unanswered);
    if (now < paused_until_s_) return;
    while (open_.size() < depth_) {
        agenda().replenish();
        const Wish* wish = next_wish();
        if (wish == nullptr || survey_comes_before(*wish)) {
            send_survey();
        } else {
            send(*wish);
        }
    }
}

void Scheduler::send_survey() noexcept {
    // The count ends the turn of a voltage whose survey scans are refused or lost.
    if (channels_.cycles() && (surveyed_in_turn_ || surveys_sent_in_turn_ >= depth_)) switch_voltage();
    ++surveys_sent_in_turn_;
    open_.add(decide({.pattern = &survey_pattern_, .motive = {.reason = "survey"}}), "survey",
              clock_.steady());
}

void Scheduler::send(const Wish& wish) noexcept {
    const Request& request = decide(wish);
    open_.add(request, wish.motive.reason, clock_.steady());
    agenda().pop(request.id, clock_.steady());
    // A strategy that places its own survey scans ends its cycle with the last of them.
    if (channels_.cycles() && request.level == 1 && !agenda().holds_survey()) switch_voltage();
}

/// The wishes that are left wait for their voltage's next turn, where they run behind its survey scan.
void Scheduler::switch_voltage() noexcept {
    channel_ = (channel_ + 1) % channels_.size();
    survey_pattern_.faims_volts = channels_.volts(channel_);
    surveys_sent_in_turn_ = 0;
    surveyed_in_turn_ = false;
}

void Scheduler::log_one_cycle() noexcept {
    // A stated budget already says what fits before the next survey scan; otherwise it is estimated.
    Seconds time_left = std::numeric_limits<Seconds>::infinity();
    if (settings_.cycle_time_s && !budget_) {
        time_left = *settings_.cycle_time_s - nominal_duration(survey_pattern_.detection);
    }
    agenda().replenish();
    while (const Wish* wish = next_wish()) {
        time_left -= nominal_duration(wish->pattern->detection);
        if (time_left < 0 && !ledger_.decisions().empty()) return;
        const RequestId id = decide(*wish).id;
        ledger_.settle(id, Outcome::logged);
        agenda().pop(id, clock_.steady());
    }
}

const Wish* Scheduler::next_wish() noexcept {
    return budget_ == 0U ? nullptr : agenda().next(clock_.steady(), channels_.exclusion(channel_));
}

bool Scheduler::survey_comes_before(const Wish& wish) noexcept {
    if (!survey_sent_s_) return true;
    if (wish.is_survey() || open_.holds_survey() || !fragmented_since_survey_) return false;

    const Seconds cycle_so_far = clock_.steady() - *survey_sent_s_;
    if (settings_.cycle_time_s &&
        cycle_so_far + nominal_duration(wish.pattern->detection) > *settings_.cycle_time_s) {
        return true;
    }
    // The last few wishes queue behind the next survey scan, and run while its result is on the way.
    return agenda().size() < depth_ && !agenda().holds_survey();
}

const Request& Scheduler::decide(const Wish& wish) noexcept {
    fragmented_since_survey_ = !wish.is_survey();
    if (wish.is_survey()) survey_sent_s_ = clock_.steady();
    if (budget_ > 0U) --*budget_;
    if (wish.joins_exclusion())
        channels_.exclusion(channel_).note_fragmented(wish.motive.mono_mz, wish.motive.charge);

    Motive motive = wish.motive;
    if (motive.survey_sequence == 0) motive.survey_sequence = survey_sequence_;
    return ledger_.enter({clock_.instrument(), wish.request(), motive});
}

AcquisitionCounters Scheduler::counters() const noexcept {
    AcquisitionCounters counters = ledger_.counters();
    channels_.report(counters);
    return counters;
}

}  // namespace ionpilot
