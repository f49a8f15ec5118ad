#include "conform/event_ledger.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <string>
#include <utility>

#include <fmt/format.h>

namespace ionpilot::conform {
namespace {

/// Analysers that work side by side deliver a long scan after short ones that began later.
constexpr Seconds longest_overlap_s = 10;
constexpr std::size_t readings_to_see_a_clock_move = 3;

/// Of what the scan says, since an adapter may encode it anew each time.
std::size_t fingerprint_of(const Scan& scan) {
    const Mz mz_sum = std::accumulate(scan.peaks.mz.begin(), scan.peaks.mz.end(), 0.0);
    return std::hash<std::string>{}(
        fmt::format("{} {} {} {}", scan.id, scan.header.time_s, scan.header.request_id, mz_sum));
}

}  // namespace

EventLedger::EventLedger(Report& report, const wire::Hello& hello)
    : report_(report),
      is_instrument_(hello.capabilities.executes_requests),
      waits_for_each_(hello.lockstep && is_instrument_) {}

bool EventLedger::on_scan(const Scan& scan) {
    const bool is_new = check_sequence(scan.header.sequence, fingerprint_of(scan));
    if (is_new) check_clock(scan.header.time_s);
    await_answer({scan.header.sequence});
    return is_new;
}

void EventLedger::on_tick(RunTime time_s) {
    check_clock(time_s);
    await_answer({});
}

void EventLedger::on_malformed(std::uint64_t sequence, std::string_view fault) {
    if (sequence != 0) check_sequence(sequence, 0);
    gap_explained_ = sequence == 0;
    await_answer({sequence, fault});
}

bool EventLedger::check_sequence(std::uint64_t sequence, std::size_t fingerprint) {
    const std::uint64_t expected = owed().value_or(last_ + 1);
    const bool gap_explained = std::exchange(gap_explained_, false);
    if (sequence < expected) {
        report_.fail(blamed_, fmt::format("scan {} came when the daemon had scan {}", sequence, last_));
    } else if (sequence > expected && !gap_explained) {
        report_.fail(blamed_, fmt::format("scan {} came in place of scan {}", sequence, expected));
    } else if (fingerprints_.try_emplace(sequence, fingerprint).first->second != fingerprint) {
        report_.fail(blamed_, fmt::format("scan {} was a different scan the second time", sequence));
    }
    report_.pass(Point::sequence);
    last_ = std::max(last_, sequence);
    if (last_ >= highest_) blamed_ = Point::sequence;
    return sequence > std::exchange(highest_, std::max(highest_, sequence));
}

void EventLedger::check_clock(RunTime time_s) {
    if (readings_++ == 0) first_s_ = latest_s_ = time_s;
    if (time_s < latest_s_ - longest_overlap_s)
        report_.fail(Point::clock, fmt::format("time_s went back from {:g} to {:g}", latest_s_, time_s));
    if (waits_for_each_ && time_s > latest_s_ && !unanswered_.empty())
        report_.fail(Point::window, "in lockstep, its clock moved while an event awaited its Ack");
    latest_s_ = std::max(latest_s_, time_s);
    report_.pass(Point::clock);
}

void EventLedger::await_answer(Event event) {
    unanswered_.push_back(event);
    if (unanswered() > trial_window) {
        report_.fail(Point::window, fmt::format("{} events awaited their Ack, in a window of {}",
                                                unanswered(), trial_window));
    }
}

std::size_t EventLedger::unanswered_scans() const {
    return unanswered() - static_cast<std::size_t>(std::ranges::count(unanswered_, 0U, &Event::sequence));
}

std::vector<wire::Message> EventLedger::take_answers() {
    std::vector<wire::Message> answers;
    for (const Event& event : std::exchange(unanswered_, {})) {
        acknowledged_ = std::max(acknowledged_, event.sequence);
        if (event.fault.empty()) {
            answers.emplace_back(wire::Ack{acknowledged_});
        } else {
            answers.emplace_back(wire::Rejection{wire::RejectionCode::malformed, event.fault});
        }
    }
    fingerprints_.erase(fingerprints_.begin(), fingerprints_.upper_bound(acknowledged_));
    return answers;
}

std::uint64_t EventLedger::resume(std::size_t kept, Point blamed) {
    for (const Event& event : std::exchange(unanswered_, {})) {
        if (event.sequence == 0 || kept == 0) continue;
        acknowledged_ = std::max(acknowledged_, event.sequence);
        --kept;
    }
    blamed_ = blamed;
    last_ = acknowledged_;
    return last_;
}

std::optional<std::uint64_t> EventLedger::owed() const {
    const auto next = fingerprints_.upper_bound(last_);
    return next == fingerprints_.end() ? std::nullopt : std::optional(next->first);
}

void EventLedger::conclude() {
    // A peak list need not state any times, so a recording's clock may stand still.
    if (is_instrument_ && readings_ >= readings_to_see_a_clock_move && latest_s_ == first_s_)
        report_.fail(Point::clock, fmt::format("time_s never passed {:g} in {} events", first_s_, readings_));
    for (const Point point : {Point::sequence, Point::clock}) report_.skip(point, "no scan came");
}

}  // namespace ionpilot::conform
