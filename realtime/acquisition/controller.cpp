#include "acquisition/controller.h"

#include <algorithm>
#include <iterator>

#include <fmt/format.h>

#include "acquisition/request_limits.h"
#include "acquisition/request_patterns.h"
#include "acquisition/rules/watchdog.h"
#include "acquisition/scheduler.h"
#include "acquisition/strategy.h"
#include "base/input_error.h"

namespace ionpilot {
namespace {

Precursor completed_precursor(Precursor reported, const Precursor& requested) {
    if (reported.mz == 0) reported.mz = requested.mz;
    if (reported.charge == 0) reported.charge = requested.charge;
    if (reported.isolation.empty()) reported.isolation = requested.isolation;
    return reported;
}

}  // namespace

struct Controller::State {
    bool executes;
    SurveyAnalyser analyser;
    Scheduler scheduler;
    Watchdog watchdog;

    void begin_event() noexcept {
        scheduler.begin_event();
        watchdog.begin_event();
    }

    void take_ms1(const Scan& scan, bool requested, Timekeeper* timekeeper) noexcept {
        const std::span<const Envelope> envelopes = analyser.analyse(scan);
        if (timekeeper != nullptr) timekeeper->envelopes_found();
        watchdog.on_survey(scan, envelopes, scheduler.now());
        // An instrument's own prescans show no envelopes, and must not cancel what a real survey found.
        if (executes && !requested && envelopes.empty()) return;
        scheduler.on_survey(scan.header, envelopes, analyser);
    }

    void take_ms2(Scan& scan, const std::optional<OpenRequests::Entry>& request,
                  Reaction& reaction) noexcept {
        ScanHeader& header = scan.header;
        if (request && request->level == 2) {
            if (header.precursors.empty()) header.precursors.push_back({});
            header.precursors.front() = completed_precursor(header.precursors.front(), request->precursor);
        }
        if (header.precursors.empty()) return;
        const Precursor& precursor = header.precursors.front();
        reaction.precursor = precursor;
        reaction.calls = analyser.call_precursors(header);

        scheduler.on_fragments(scan, reaction.calls, request ? request->reason : std::string_view());

        const bool foreign = executes && !scheduler.ledger().has_issued(header.request_id);
        if (foreign && precursor.isolation.width() <= widest_dda_window && !reaction.calls.empty()) {
            const PrecursorCall& call = reaction.calls.front();
            if (call.targeted) scheduler.on_foreign_fragmentation(call, header.faims_volts);
        }
    }

    Reaction finish_event(Reaction reaction) noexcept {
        scheduler.dispatch();
        reaction.decisions = scheduler.ledger().decisions();
        reaction.settlements = scheduler.ledger().settlements();
        reaction.alarms = watchdog.raised_in_event();
        return reaction;
    }
};

Controller::Controller(const AcquisitionSettings& settings, const SurveySettings& survey,
                       const Capabilities& instrument, const PeptideIndex* index) {
    if (const std::vector<std::string> unmet = unmet_needs(settings, instrument); !unmet.empty()) {
        throw InputError(fmt::format("the instrument cannot run this method: {}", fmt::join(unmet, "; ")));
    }
    state_ =
        std::make_unique<State>(State{instrument.executes_requests, SurveyAnalyser(survey),
                                      Scheduler(settings, instrument, index), Watchdog(settings.watchdog)});
}

Controller::~Controller() = default;

Reaction Controller::on_scan(const Scan& scan, Timekeeper* timekeeper) noexcept {
    state_->begin_event();
    const std::optional<OpenRequests::Entry> request = state_->scheduler.on_scan(scan.header);
    Scan completed = scan;
    if (request && !scan.header.faims_volts) completed.header.faims_volts = request->faims_volts;
    Reaction reaction{.faims_volts = completed.header.faims_volts};
    if (scan.header.level == 1) state_->take_ms1(completed, request.has_value(), timekeeper);
    if (scan.header.level == 2) state_->take_ms2(completed, request, reaction);
    if (scan.header.level == 3 && request) reaction.precursor = request->precursor;
    return state_->finish_event(reaction);
}

Reaction Controller::on_refusal(RequestId id) noexcept {
    state_->begin_event();
    state_->scheduler.on_refusal(id);
    return state_->finish_event(Reaction());
}

Reaction Controller::on_identification(const Identification& identification, const RunModel& model) noexcept {
    state_->begin_event();
    state_->scheduler.on_identification(identification, model);
    if (identification.rank == 1) state_->watchdog.on_identification(identification);
    return state_->finish_event(Reaction());
}

Reaction Controller::on_command(const OperatorCommand& command) noexcept {
    state_->begin_event();
    return state_->finish_event({.declined = !state_->scheduler.on_command(command)});
}

Reaction Controller::on_tick(RunTime time_s) noexcept {
    state_->begin_event();
    state_->scheduler.on_tick(time_s);
    return state_->finish_event(Reaction());
}

Reaction Controller::on_end() noexcept {
    state_->begin_event();
    state_->scheduler.on_end();
    return state_->finish_event(Reaction());
}

Reaction Controller::on_restart(RequestId next_id) noexcept {
    state_->begin_event();
    state_->scheduler.on_restart(next_id);
    return {.settlements = state_->scheduler.ledger().settlements()};
}

bool Controller::paused() const noexcept {
    return state_->scheduler.paused();
}

AcquisitionCounters Controller::counters() const noexcept {
    return state_->scheduler.counters();
}

std::vector<std::string> unmet_needs(const AcquisitionSettings& settings, const Capabilities& instrument) {
    std::vector<Request> needs{survey_pattern(settings)};
    for (const float volts : settings.faims_volts) {
        needs.push_back(survey_pattern(settings));
        needs.back().faims_volts = volts;
    }
    bool steered_by_search = false;
    for (const std::unique_ptr<Strategy>& strategy : make_strategies(settings, instrument)) {
        steered_by_search = steered_by_search || strategy->is_steered_by_search();
        const std::vector<Request> more = strategy->needs();
        needs.insert(needs.end(), more.begin(), more.end());
    }
    std::vector<std::string> unmet = broken_limits(instrument, needs);
    if (steered_by_search && instrument.executes_requests && instrument.forbids_search_steering)
        unmet.emplace_back(
            "the method is steered by search, which this adapter allows only once its operator has turned "
            "that on");
    return unmet;
}

std::vector<std::string> unmet_wants(const AcquisitionSettings& settings, const Capabilities& instrument) {
    std::vector<Request> wants;
    for (const std::unique_ptr<Strategy>& strategy : make_strategies(settings, instrument))
        std::ranges::copy(strategy->wants(), std::back_inserter(wants));
    return broken_limits(instrument, wants);
}

}  // namespace ionpilot
