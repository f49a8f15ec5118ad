#include "report/selection_audit.h"

#include <algorithm>
#include <utility>

#include "acquisition/request_limits.h"

namespace ionpilot {
namespace {

bool method_has_strategy(const Method& method, std::string_view name) {
    return std::ranges::count(method.acquisition.strategies, name) > 0;
}

bool is_reason_of_dda(std::string_view reason) {
    return reason.starts_with("top-") || reason.starts_with("rule-");
}

bool request_joins_exclusion(const Motive& motive) {
    return motive.mono_mz > 0 && (is_reason_of_dda(motive.reason) || motive.reason == "prm" ||
                                  motive.reason.find("target") != std::string_view::npos);
}

}  // namespace

SelectionAudit::SelectionAudit(const Method& method, const Capabilities& instrument, TimeWindow window,
                               std::size_t most_stretches)
    : settings_(method.acquisition),
      instrument_(instrument),
      window_(window),
      ranks_by_intensity_(method_has_strategy(method, "dda")),
      appraises_(method_has_strategy(method, "adaptive")),
      analyser_(method.survey),
      channels_(settings_, instrument, nullptr),
      filter_(settings_.dda),
      listed_(settings_.exclusion.list.entries, reach_of(settings_.exclusion)),
      chosen_(static_cast<std::size_t>(settings_.dda.top_n), reach_of(settings_.exclusion)),
      open_(channels_.size()),
      causes_(settings_.exclusion),
      ions_(most_stretches) {}

void SelectionAudit::add(const journal::Event& event) {
    if (const auto* scan = std::get_if<Scan>(&event)) {
        on_scan(completed(*scan));
    } else if (const auto* decision = std::get_if<Decision>(&event)) {
        on_decision(*decision);
    } else if (const auto* found = std::get_if<Identification>(&event)) {
        on_identification(*found);
    } else if (const auto* tick = std::get_if<wire::Tick>(&event)) {
        if (instrument_.executes_requests) advance(tick->time_s);
    } else if (const auto* command = std::get_if<OperatorCommand>(&event)) {
        if (const auto* pause = std::get_if<Pause>(command)) paused_ = pause->paused;
    } else if (std::holds_alternative<journal::Gap>(event) ||
               std::holds_alternative<journal::Damage>(event)) {
        after_a_gap_ = true;
        for (const std::optional<OpenSurvey>& survey : open_) {
            if (survey) surveys_[survey->place].doubtful = true;
        }
    }
}

void SelectionAudit::finish(std::size_t most_stretches) {
    for (std::size_t channel = 0; channel < open_.size(); ++channel) close_survey(channel);
    ions_.finish(most_stretches);
}

Scan SelectionAudit::completed(Scan scan) const {
    ScanHeader& header = scan.header;
    const auto found = recent_requests_.find(header.request_id);
    if (found == recent_requests_.end()) return scan;
    const Request& request = found->second;
    if (!header.faims_volts) header.faims_volts = request.faims_volts;
    if (header.level == 1) return scan;
    if (header.precursors.empty()) header.precursors.push_back({});
    Precursor& precursor = header.precursors.front();
    if (precursor.mz == 0) precursor.mz = request.precursor_mz;
    if (precursor.isolation.empty()) precursor.isolation = request.isolation;
    return scan;
}

void SelectionAudit::advance(RunTime time_s) {
    clock_.observe(time_s);
    channels_.advance(clock_.steady());
    causes_.release(clock_.steady());
}

void SelectionAudit::on_scan(const Scan& scan) {
    const ScanHeader& header = scan.header;
    if (header.sequence <= last_sequence_) return;
    last_sequence_ = header.sequence;
    advance(header.time_s);
    if (std::exchange(after_a_gap_, false))
        doubtful_until_s_ = clock_.steady() + settings_.exclusion.duration_s;

    const bool foreign = instrument_.executes_requests && !recent_requests_.contains(header.request_id);
    if (header.level == 1) {
        const std::span<const Envelope> envelopes = analyser_.analyse(scan);
        if (!foreign || !envelopes.empty()) on_survey(header, envelopes);
    } else if (header.level == 2 && foreign && !header.precursors.empty() &&
               header.precursors.front().isolation.width() <= widest_dda_window) {
        const PrecursorCalls calls = analyser_.call_precursors(header);
        if (calls.empty() || !calls.front().targeted) return;
        exclude({ExclusionCause::Kind::unrequested_scan, calls.front().mono_mz, calls.front().charge},
                header.faims_volts);
    }
}

void SelectionAudit::on_survey(const ScanHeader& header, std::span<const Envelope> envelopes) {
    const std::optional<std::size_t> channel = channels_.channel_for(header.faims_volts);
    if (!channel) return;
    close_survey(*channel);
    if (!window_.contains(header.time_s)) return;

    std::vector<const Envelope*> by_intensity;
    for (const Envelope& envelope : envelopes) by_intensity.push_back(&envelope);
    std::ranges::sort(by_intensity, {},
                      [](const Envelope* each) { return std::pair(-each->intensity, each); });
    OpenSurvey& survey = open_[*channel].emplace(OpenSurvey{header.sequence, surveys_.size()});
    const auto place = static_cast<std::uint32_t>(survey.place);
    std::int32_t ahead = 0;
    for (const Envelope* envelope : by_intensity) {
        IonStretch& ion =
            survey.sightings.emplace_back(IonStretch{envelope->mono_mz, envelope->intensity, place, place, 0,
                                                     static_cast<std::uint8_t>(envelope->charge)});
        if (const std::optional<IonFate> fate = barrier(*envelope, *channel)) {
            ion.fate = *fate;
        } else {
            ion.fate = ahead < settings_.dda.top_n ? contest(*envelope) : IonFate::outranked;
        }
        if (ion.fate == IonFate::not_sent || ion.fate == IonFate::outranked) ion.detail = ahead++;
        if (ion.fate == IonFate::excluded) ion.detail = causes_.find(ion.mono_mz, ion.charge, *channel);
    }
    chosen_.release(clock_.steady());
    surveys_.push_back({header.time_s, header.range, *channel, envelopes.size(), 0, causes_.all().size(),
                        clock_.steady() <= doubtful_until_s_});
}

/// What keeps an envelope from even being ranked.
std::optional<IonFate> SelectionAudit::barrier(const Envelope& envelope, std::size_t channel) {
    if (!ranks_by_intensity_ && !appraises_) return paused_ ? IonFate::paused : IonFate::not_wanted;
    if (!filter_.passes(envelope)) {
        if (std::ranges::count(settings_.dda.charges, envelope.charge) == 0) return IonFate::wrong_charge;
        return envelope.intensity < settings_.dda.min_intensity ? IonFate::too_weak : IonFate::out_of_range;
    }
    if (channels_.exclusion(channel).contains(envelope.mono_mz, envelope.charge)) {
        const bool listed = listed_.contains(envelope.mono_mz, envelope.charge, clock_.steady());
        return listed ? IonFate::on_exclusion_list : IonFate::excluded;
    }
    if (!ranks_by_intensity_) return paused_ ? IonFate::paused : IonFate::appraised;
    return std::nullopt;
}

/// What DDA makes of an envelope while it has room. One that it chooses is not sent until a request says so.
IonFate SelectionAudit::contest(const Envelope& envelope) {
    const DdaSettings& dda = settings_.dda;
    if (chosen_.contains(envelope.mono_mz, envelope.charge)) return IonFate::covered_by_stronger;
    const Mz target = dda.isolate == IsolationTarget::apex ? envelope.apex_mz : envelope.mono_mz;
    const MzRange window = MzRange::around(target + dda.isolation_offset, dda.isolation_width);
    if (!can_isolate(instrument_, window)) return IonFate::beyond_instrument;
    if (dda.min_purity > 0 && analyser_.purity(envelope, window) < dda.min_purity) return IonFate::impure;
    if (settings_.exclusion.duration_s > 0 && settings_.exclusion.repeat_count == 1)
        chosen_.exclude(envelope.mono_mz, envelope.charge, clock_.steady());
    return IonFate::not_sent;
}

void SelectionAudit::on_decision(const Decision& decision) {
    constexpr std::size_t most_recent_requests = 1024;
    const auto& [time_s, request, motive] = decision;
    if (instrument_.executes_requests) recent_requests_[request.id] = request;
    if (recent_requests_.size() > most_recent_requests) recent_requests_.erase(recent_requests_.begin());

    for (std::optional<OpenSurvey>& survey : open_) {
        if (!survey || survey->sequence != motive.survey_sequence) continue;
        if (request.level == 2 && motive.mono_mz > 0) credit(motive, *survey);
    }
    if (request_joins_exclusion(motive))
        exclude({ExclusionCause::Kind::request, motive.mono_mz, motive.charge, request.id},
                request.faims_volts);
}

void SelectionAudit::credit(const Motive& motive, OpenSurvey& survey) {
    AuditedSurvey& described = surveys_[survey.place];
    const auto requested = std::ranges::find_if(survey.sightings, [&](const IonStretch& ion) {
        return ion.mono_mz == motive.mono_mz && ion.charge == motive.charge;
    });
    const bool found = requested != survey.sightings.end();
    if (is_reason_of_dda(motive.reason)) {
        if (!found || (requested->fate != IonFate::not_sent && requested->fate != IonFate::requested)) {
            described.doubtful = true;
        } else {
            // They are sent in order and expire together, so only exclusion lets a weaker one pass.
            for (IonStretch& ion : std::span(survey.sightings.begin(), requested)) {
                if (ion.fate != IonFate::not_sent) continue;
                ion.fate = IonFate::excluded_while_waiting;
                ion.detail = causes_.find(ion.mono_mz, ion.charge, described.channel);
            }
        }
    }
    if (!found) return;
    requested->fate = IonFate::requested;
    requested->detail = 0;
    ++described.requests;
}

void SelectionAudit::on_identification(const Identification& found) {
    const bool steers = !instrument_.executes_requests || !instrument_.forbids_search_steering;
    if (steers && found.match && found.accepted && found.rank > 1 && !found.match->coelutes() &&
        settings_.reporters.tag == IsobaricTag::none) {
        exclude({ExclusionCause::Kind::co_isolated_match, found.match->precursor_mz, found.match->charge,
                 found.request_id},
                found.faims_volts);
    }
}

void SelectionAudit::exclude(ExclusionCause cause, std::optional<float> faims_volts) {
    const std::optional<std::size_t> channel = channels_.channel_for(faims_volts);
    if (!channel) return;
    DynamicExclusion& exclusion = channels_.exclusion(*channel);
    exclusion.note_fragmented(cause.mono_mz, cause.charge);
    cause.channel = *channel;
    cause.time_s = clock_.instrument();
    cause.until_s = clock_.steady() + settings_.exclusion.duration_s;
    const bool matters =
        cause.time_s <= window_.to_s && cause.time_s + settings_.exclusion.duration_s >= window_.from_s;
    if (matters && exclusion.contains(cause.mono_mz, cause.charge)) causes_.add(cause);
}

void SelectionAudit::close_survey(std::size_t channel) {
    std::optional<OpenSurvey> survey = std::exchange(open_[channel], std::nullopt);
    if (!survey) return;
    for (IonStretch& ion : survey->sightings) {
        if (ion.fate != IonFate::not_sent) continue;
        if (paused_) {
            ion.fate = IonFate::paused;
            ion.detail = 0;
        } else if (const std::int32_t cause = causes_.find(ion.mono_mz, ion.charge, channel); cause >= 0) {
            ion.fate = IonFate::excluded_while_waiting;
            ion.detail = cause;
        }
    }
    ions_.add_survey(channel, std::move(survey->sightings));
}

}  // namespace ionpilot
