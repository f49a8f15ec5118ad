#include "acquisition/adaptive/adaptive.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "acquisition/adaptive/appraiser.h"
#include "acquisition/adaptive/attempts.h"
#include "acquisition/adaptive/fitted_window.h"
#include "acquisition/adaptive/peptide_memory.h"
#include "acquisition/adaptive/survey_lead.h"
#include "acquisition/adaptive/survey_rounds.h"
#include "acquisition/precursor_filter.h"
#include "acquisition/request_limits.h"
#include "acquisition/request_patterns.h"
#include "acquisition/tournament.h"
#include "scoring/fast_math.h"

namespace ionpilot {
namespace {

class Adaptive final : public Strategy {
public:
    Adaptive(const AcquisitionSettings& settings, const Capabilities& instrument)
        : settings_(settings.adaptive),
          dda_(settings.dda),
          filter_(dda_),
          instrument_(instrument),
          has_reporters_(settings.reporters.tag != IsobaricTag::none),
          pattern_(fragment_pattern(settings)),
          appraiser_({pattern_.detection, settings_.quick_scans, settings_.longest_fill_ms, instrument},
                     pattern_.fragmentation.energies.size() == 1),
          memory_(settings_),
          lead_(settings.scheduler.queue_depth) {
        plan_.reserve(most_planned);
        if (instrument.executes_requests && settings_.survey_segments > 1 && !settings.ms1.range.empty() &&
            settings.faims_volts.size() <= 1) {
            rounds_.emplace(survey_pattern(settings), settings_.survey_segments);
        }
    }

    [[nodiscard]] std::size_t most_wishes() const noexcept override { return most_planned + 1; }

    [[nodiscard]] std::vector<Request> needs() const override {
        const MzRange reach =
            instrument_.isolation_range.empty() ? MzRange{400, 1200} : instrument_.isolation_range;
        return {Wish{&pattern_, MzRange::around(reach.centre(), dda_.isolation_width)}.request()};
    }

    [[nodiscard]] bool is_steered_by_search() const noexcept override {
        return instrument_.executes_requests;
    }

    void use_index(const PeptideIndex& index) override {
        // A recording's scans answer no request of ours, so their results say nothing of what is left to do.
        if (instrument_.executes_requests) memory_.use_index(index);
    }

    void on_survey(const Survey& survey, WishList& wishes) noexcept override {
        // A scan that the instrument made to fill a gap shows less than the part that the plan came from.
        if (rounds_ && survey.header.request_id == 0 && !wishes.empty()) return;
        lead_.note_survey(plan_.size(), wishes.size());
        wishes.supersede();
        follow_conditions_of(survey.header, instrument_, pattern_);
        for (std::size_t step = 0; step < appraiser_.fills.steps().size(); ++step) {
            step_patterns_[step] = pattern_;
            step_patterns_[step].detection = appraiser_.fills.steps()[step].detection;
        }
        if (rounds_) rounds_->observe(survey.envelopes, survey.header.range);
        traces_.advance(survey.now);
        memory_.advance(survey.now);
        appraiser_.chances.observe(survey.envelopes);
        candidates_.enter(survey.envelopes.size(), [&](std::size_t i) { return follow(survey, i); });
        plan_cycle(survey);
        propose_plan(wishes);
    }

    void on_sent(const Wish& wish, RequestId id, RunTime now) noexcept override {
        if (wish.is_survey()) {
            if (rounds_) rounds_->note_sent();
            return;
        }
        Attempt& attempt = proposed_[wish.token];
        attempt.id = id;
        sent_.add(attempt);
        Trace& trace = traces_[attempt.slot];
        trace.state = Trace::State::awaited;
        ++trace.attempts;
        memory_.hold(trace.mono_mz, trace.charge, now + longest_wait_s);
    }

    void on_idle(WishList& /*wishes*/) noexcept override { lead_.note_idle(); }

    void on_fragments(const Fragments& fragments, WishList& /*wishes*/) noexcept override {
        sent_.time_scans(fragments.scan.header, appraiser_.fills);
    }

    void on_finding(const Finding& finding, WishList& wishes) noexcept override {
        if (!instrument_.executes_requests) return;
        if (finding.identification.rank > 1) return take_further_peptide(finding, wishes);
        const bool is_new = memory_.add(finding);
        const Attempt* attempt = sent_.find(finding.identification.request_id);
        if (attempt != nullptr && traces_[attempt->slot].serial == attempt->serial)
            settle(*attempt, finding.identification, is_new);
    }

private:
    static constexpr std::size_t max_candidates = 1 << 13;
    static constexpr std::size_t most_planned = max_top_n;
    static constexpr int priority = 1;
    /// For a result, before another charge of the same peptide is tried.
    static constexpr Seconds longest_wait_s = 0.5;
    static constexpr float least_chance = 0.01F;

    /// Updates an envelope's trace and returns its rank: identifications a second, were it pure.
    float follow(const Survey& survey, std::size_t i) noexcept {
        const Envelope& envelope = survey.envelopes[i];
        if (!filter_.passes(envelope) || (rounds_ && rounds_->is_cut_off(envelope, survey.header.range)))
            return 0;
        const std::optional<std::uint32_t> slot =
            traces_.follow(envelope, survey.header.faims_volts.value_or(0), survey.now);
        if (!slot || traces_[*slot].state != Trace::State::open) return 0;
        Trace& trace = traces_[slots_[i] = *slot];
        if (trace.expectation < 0) trace.expectation = memory_.expectation(envelope, survey.header.time_s);

        const ChanceModel::Precursor precursor = appraiser_.chances.describe(envelope, trace);
        const Appraisal& appraisal = if_pure_[i] = appraiser_.appraise(trace, precursor);
        if (appraisal.chance < least_chance) return 0;
        const float rate = appraisal.chance / static_cast<float>(cost_of(appraisal));
        if (!settings_.wait_for_apex || !appraiser_.pays_to_wait(trace, precursor, appraisal)) return rate;
        // A stated budget is lost if it is not used, so then the wait only puts a precursor last.
        return survey.header.request_budget ? rate / 2 : 0;
    }

    [[nodiscard]] Seconds cost_of(const Appraisal& appraisal) const noexcept {
        return appraiser_.fills.steps()[appraisal.step].cost_s;
    }

    /// Takes whatever is worth its price, within bounds that keep the surveys coming at a useful rate.
    void plan_cycle(const Survey& survey) noexcept {
        const Seconds usual_s =
            settings_.cycle_s / static_cast<double>(rounds_ ? rounds_->scans_a_round() : 1);
        const Seconds least_s = usual_s / 10;
        const Seconds most_s = usual_s * 4;
        const std::optional<std::uint32_t> budget = survey.header.request_budget;
        Seconds planned_s = 0;
        Seconds demand_s = 0;
        plan_.clear();
        while (plan_.size() < std::min<std::size_t>(budget.value_or(most_planned), most_planned)) {
            const std::optional<std::uint32_t> best = candidates_.take_best();
            if (!best || (!budget && planned_s > most_s)) break;
            const bool must_pay = !budget && planned_s >= least_s;
            if (must_pay && if_pure_[*best].surplus <= 0) continue;
            const std::optional<Appraisal> taken = plan(survey, *best, must_pay);
            if (!taken) continue;
            planned_s += cost_of(*taken);
            demand_s += taken->surplus > 0 ? cost_of(*taken) : 0;
        }
        appraiser_.adjust_price(demand_s / usual_s);
    }

    /// One that is passed over for its purity stays open, and may be purer in the next survey.
    std::optional<Appraisal> plan(const Survey& survey, std::size_t i, bool must_pay) noexcept {
        const Envelope& envelope = survey.envelopes[i];
        Trace& trace = traces_[slots_[i]];
        if (survey.exclusion.contains(envelope.mono_mz, envelope.charge) || memory_.is_held(envelope))
            return std::nullopt;
        if (memory_.is_spent(envelope, survey.header.time_s)) {
            trace.state = Trace::State::finished;
            return std::nullopt;
        }
        const auto [window, purity] = window_for(envelope, survey.analyser);
        if (!can_isolate(instrument_, window) || purity < dda_.min_purity) return std::nullopt;
        ChanceModel::Precursor precursor = appraiser_.chances.describe(envelope, trace);
        precursor.log_purity = fast_log(std::clamp(purity, 0.02F, 1.0F));
        const Appraisal appraisal = appraiser_.appraise(trace, precursor);
        if (must_pay && appraisal.surplus <= 0) return std::nullopt;

        memory_.hold(envelope.mono_mz, envelope.charge, survey.now);
        proposed_[plan_.size()] = {0, slots_[i], trace.serial, appraisal.step, appraisal.chance, precursor};
        plan_.push_back({.pattern = &step_patterns_[appraisal.step],
                         .isolation = window,
                         .motive = {reason_for(trace, appraisal), survey.header.sequence, envelope.mono_mz,
                                    envelope.charge, envelope.intensity, purity},
                         .priority = priority,
                         .expires_s = survey.now + std::max(dda_.max_age_s, 2 * settings_.cycle_s),
                         .exclusion = Exclusion::ignored,
                         .energy = appraisal.other_energy ? other_energy(trace) : 0,
                         .token = static_cast<std::uint32_t>(plan_.size())});
        return appraisal;
    }

    void propose_plan(WishList& wishes) noexcept {
        // A fill runs beside the transient before it, so a quick scan is only quick after another.
        std::ranges::sort(
            plan_, {}, [&](const Wish& wish) { return std::pair(proposed_[wish.token].step, wish.token); });
        // The last few run while the next survey's result is on the way.
        const std::size_t before_survey = plan_.size() - std::min(plan_.size(), lead_.scans());
        for (std::size_t i = 0; i <= plan_.size(); ++i) {
            if (i == before_survey && rounds_)
                wishes.propose(
                    {.pattern = &rounds_->next(), .motive = {.reason = "survey"}, .priority = priority});
            if (i < plan_.size()) wishes.propose(plan_[i]);
        }
    }

    [[nodiscard]] FittedWindow window_for(const Envelope& envelope,
                                          const SurveyAnalyser& analyser) const noexcept {
        if (settings_.fit_windows)
            return fit_window(envelope, analyser, dda_.isolation_width, instrument_.min_isolation_width);
        const MzRange window =
            MzRange::around(envelope.mono_mz + dda_.isolation_offset, dda_.isolation_width);
        return {window, analyser.purity(envelope, window)};
    }

    [[nodiscard]] static std::string_view reason_for(const Trace& trace,
                                                     const Appraisal& appraisal) noexcept {
        if (trace.attempts > 0) return appraisal.other_energy ? "retry-other-energy" : "retry-more-ions";
        if (trace.sightings == 1) return "first-sighting";
        return trace.rising ? "strong-enough" : "near-apex";
    }

    /// A fifth lower for highly charged ions, which break easily, and higher for the others; then the
    /// reverse.
    [[nodiscard]] float other_energy(const Trace& trace) const noexcept {
        const bool lower = (trace.charge >= 3) == (trace.attempts % 2 == 1);
        const float energy = pattern_.fragmentation.energies.front() * (lower ? 0.8F : 1.2F);
        return instrument_.max_energy > 0 ? std::min(energy, instrument_.max_energy) : energy;
    }

    /// It needs no scan of its own, unless for its reporters.
    void take_further_peptide(const Finding& finding, WishList& wishes) noexcept {
        constexpr Tolerance same_ion = Tolerance::ppm(10);
        const std::optional<Match>& match = finding.identification.match;
        if (has_reporters_ || !finding.identification.accepted || !match) return;
        memory_.add(finding);
        if (!settings_.exclude_identified) return;
        wishes.supersede_if([&](const Wish& wish) {
            return wish.motive.charge == match->charge &&
                   std::abs(wish.motive.mono_mz - match->precursor_mz) <= same_ion.at(match->precursor_mz);
        });
    }

    /// Whichever precursor it came from, a new peptide is what the scan was for.
    void settle(const Attempt& attempt, const Identification& result, bool is_new) noexcept {
        constexpr double near_miss_e_value = 0.15;
        Trace& trace = traces_[attempt.slot];
        const bool own = result.match && result.match->charge == trace.charge &&
                         result.match->features[Feature::co_isolated] == 0;
        const bool identified = own && result.accepted;
        const float log_fill = appraiser_.fills.steps()[attempt.step].log_fill;
        if (settings_.learn && trace.attempts == 1)
            appraiser_.chances.learn(attempt.precursor, log_fill, identified || is_new);
        if (settings_.learn && trace.attempts > 1) appraiser_.note_retry(attempt.chance, is_new);
        trace.state =
            identified || trace.attempts > settings_.retries ? Trace::State::finished : Trace::State::open;
        // A decoy counts too, so that wrong targets get no more chances than decoys do.
        trace.near_miss = own && result.match->e_value < near_miss_e_value;
        trace.best_signal =
            std::max(trace.best_signal, appraiser_.chances.signal(attempt.precursor, log_fill));
    }

    AdaptiveSettings settings_;
    DdaSettings dda_;
    PrecursorFilter filter_;
    Capabilities instrument_;
    bool has_reporters_;

    Request pattern_;
    Appraiser appraiser_;
    std::array<Request, FillSteps::max_steps> step_patterns_;
    PeptideMemory memory_;
    SurveyLead lead_;
    std::optional<SurveyRounds> rounds_;  ///< Empty when the scheduler's own surveys are used.
    TraceTable traces_{1 << 15};

    // By envelope of the latest survey scan.
    Tournament candidates_{max_candidates};
    std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(max_candidates);
    std::vector<Appraisal> if_pure_{max_candidates};

    std::vector<Wish> plan_;
    std::vector<Attempt> proposed_{most_planned};  ///< By a wish's token.
    SentAttempts sent_;
};

}  // namespace

std::unique_ptr<Strategy> make_adaptive(const AcquisitionSettings& settings, const Capabilities& instrument) {
    return std::make_unique<Adaptive>(settings, instrument);
}

}  // namespace ionpilot
