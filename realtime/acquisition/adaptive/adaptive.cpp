#include "acquisition/adaptive/adaptive.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "acquisition/adaptive/appraiser.h"
#include "acquisition/adaptive/close_out.h"
#include "acquisition/adaptive/known_peptides.h"
#include "acquisition/adaptive/survey_segments.h"
#include "acquisition/request_limits.h"
#include "acquisition/request_patterns.h"
#include "acquisition/tournament.h"
#include "chemistry/mass.h"
#include "scoring/fast_math.h"

namespace ionpilot {
namespace {

/// A scan that has been proposed or requested.
struct Attempt {
    RequestId id = 0;
    std::uint32_t slot = 0;
    std::uint32_t serial = 0;
    std::size_t step = 0;
    ChanceModel::Precursor precursor;
};

class Adaptive final : public Strategy {
public:
    Adaptive(const AcquisitionSettings& settings, const Capabilities& instrument)
        : settings_(settings.adaptive),
          filters_(settings.dda),
          instrument_(instrument),
          pattern_(fragment_pattern(settings)),
          appraiser_({pattern_.detection, settings_.quick_scans, settings_.longest_fill_ms, instrument},
                     pattern_.fragmentation.energies.size() == 1),
          known_(settings_),
          queue_depth_(static_cast<std::size_t>(settings.scheduler.queue_depth)) {
        plan_.reserve(most_planned);
        if (instrument.executes_requests && settings_.survey_segments > 1 && !settings.ms1.range.empty() &&
            settings.faims_volts.size() <= 1) {
            segments_ = survey_segments(survey_pattern(settings), settings_.survey_segments);
        }
    }

    [[nodiscard]] std::size_t most_wishes() const noexcept override { return most_planned + 1; }

    [[nodiscard]] std::vector<Request> needs() const override {
        const MzRange reach =
            instrument_.isolation_range.empty() ? MzRange{400, 1200} : instrument_.isolation_range;
        return {Wish{&pattern_, MzRange::around(reach.centre(), filters_.isolation_width)}.request()};
    }

    void use_index(const PeptideIndex& index) override {
        // A recording's scans answer no request of ours, so their results say nothing of what is left to do.
        searched_ = instrument_.executes_requests;
        if (settings_.close_out_peptides > 0) close_out_.emplace(index, settings_.close_out_peptides);
    }

    void on_survey(const Survey& survey, WishList& wishes) noexcept override {
        wishes.supersede();
        if (survey.header.polarity != Polarity::unknown) pattern_.polarity = survey.header.polarity;
        if (survey.header.faims_volts && (instrument_.faims || !instrument_.executes_requests))
            pattern_.faims_volts = survey.header.faims_volts;
        for (std::size_t step = 0; step < appraiser_.fills.steps().size(); ++step) {
            step_patterns_[step] = pattern_;
            step_patterns_[step].detection = appraiser_.fills.steps()[step].detection;
        }
        traces_.advance(survey.now);
        identified_.release(survey.now);
        under_way_.release(survey.now);
        appraiser_.chances.observe(survey.envelopes);
        candidates_.enter(survey.envelopes.size(), [&](std::size_t i) { return follow(survey, i); });

        plan_cycle(survey, wishes);
        chosen_.release(survey.now);
    }

    void on_sent(const Wish& wish, RequestId id, RunTime now) noexcept override {
        if (wish.is_survey()) {
            next_segment_ = (next_segment_ + 1) % segments_.size();
            return;
        }
        Attempt& attempt = sent_[id % sent_.size()] = proposed_[wish.token];
        attempt.id = id;
        Trace& trace = traces_[attempt.slot];
        trace.state = Trace::State::awaited;
        ++trace.attempts;
        if (searched_ && settings_.exclude_identified)
            under_way_.exclude(trace.mono_mz, trace.charge, now + longest_wait_s);
    }

    void on_fragments(const Fragments& fragments, WishList& /*wishes*/) noexcept override {
        const ScanHeader& scan = fragments.scan.header;
        const Attempt& before = sent_[last_scan_.id % sent_.size()];
        const Attempt& before_that = sent_[(last_scan_.id - 1) % sent_.size()];
        const bool in_a_series = before_that.id + 1 == before.id && before_that.step == before.step &&
                                 scan.request_id == before.id + 1;
        if (before.id == last_scan_.id && in_a_series) {
            appraiser_.fills.observe(before.step, last_scan_.fill_ms, scan.time_s - last_scan_.time_s);
        }
        last_scan_ = {scan.request_id, scan.time_s, scan.fill_time_ms};
    }

    void on_finding(const Finding& finding, WishList& /*wishes*/) noexcept override {
        if (!searched_) return;
        const Identification& result = finding.identification;
        // Whichever precursor it came from, a new peptide is what the scan was for.
        const bool is_new =
            result.accepted && !identified_.contains(result.match->precursor_mz, result.match->charge);
        if (result.accepted) {
            if (settings_.exclude_identified)
                identified_.exclude(result.match->precursor_mz, result.match->charge,
                                    finding.now + elution_s);
            if (close_out_) close_out_->add(*result.match, finding.model);
        }
        const Attempt& attempt = sent_[result.request_id % sent_.size()];
        if (attempt.id == 0 || attempt.id != result.request_id) return;
        if (Trace& trace = traces_[attempt.slot]; trace.serial == attempt.serial)
            settle(trace, attempt, result, is_new);
    }

private:
    static constexpr std::size_t max_candidates = 1 << 13;
    static constexpr std::size_t most_planned = max_top_n;
    static constexpr int priority = 1;
    /// An identified peptide's other charges are caught within this time, and stay finished while they last.
    static constexpr Seconds elution_s = 30;
    /// For a result, before another charge of the same peptide is tried.
    static constexpr Seconds longest_wait_s = 0.5;
    static constexpr float least_chance = 0.01F;
    static constexpr ExclusionReach every_form{.isotopes = 1, .other_charges = true};

    /// Proposes whatever is worth its price, within bounds that keep the surveys coming at a useful rate.
    void plan_cycle(const Survey& survey, WishList& wishes) noexcept {
        const Seconds usual_s =
            settings_.cycle_s / static_cast<double>(std::max<std::size_t>(segments_.size(), 1));
        const std::optional<std::uint32_t> budget = survey.header.request_budget;
        Seconds planned_s = 0;
        Seconds demand_s = 0;
        plan_.clear();
        while (plan_.size() < std::min<std::size_t>(budget.value_or(most_planned), most_planned)) {
            const std::optional<std::uint32_t> best = candidates_.take_best();
            if (!best || (!budget && planned_s > 2 * usual_s)) break;
            if (!budget && rough_[*best].surplus <= 0 && planned_s > usual_s / 3) continue;
            const std::optional<Appraisal> taken = plan(survey, *best);
            if (!taken) continue;
            const Seconds cost_s = appraiser_.fills.steps()[taken->step].cost_s;
            planned_s += cost_s;
            demand_s += taken->surplus > 0 ? cost_s : 0;
        }
        appraiser_.adjust_price(demand_s / usual_s);

        // A fill runs beside the transient before it, so a quick scan is only quick after another.
        std::ranges::sort(
            plan_, {}, [&](const Wish& wish) { return std::pair(proposed_[wish.token].step, wish.token); });

        // The last few run while the next survey's result is on the way.
        const std::size_t before_survey = plan_.size() - std::min(plan_.size(), queue_depth_ - 1);
        for (std::size_t i = 0; i <= plan_.size(); ++i) {
            if (i == before_survey && !segments_.empty()) {
                wishes.propose({.pattern = &segments_[next_segment_],
                                .motive = {.reason = "survey"},
                                .priority = priority});
            }
            if (i < plan_.size()) wishes.propose(plan_[i]);
        }
    }

    [[nodiscard]] bool passes_filters(const Envelope& envelope) const noexcept {
        return std::ranges::find(filters_.charges, envelope.charge) != filters_.charges.end() &&
               envelope.intensity >= filters_.min_intensity &&
               (!filters_.range || filters_.range->contains(envelope.mono_mz));
    }

    /// Updates an envelope's trace and returns its rank: identifications a second, before its purity is
    /// known.
    float follow(const Survey& survey, std::size_t i) noexcept {
        const Envelope& envelope = survey.envelopes[i];
        if (!passes_filters(envelope)) return 0;
        const std::optional<std::uint32_t> slot =
            traces_.follow(envelope, survey.header.faims_volts.value_or(0), survey.now);
        if (!slot || traces_[*slot].state != Trace::State::open) return 0;
        const Trace& trace = traces_[slots_[i] = *slot];
        const ChanceModel::Precursor precursor = describe(envelope, trace);
        const Appraisal& appraisal = rough_[i] = appraiser_.appraise(trace, precursor);
        if (appraisal.chance < least_chance) return 0;
        const float rate =
            appraisal.chance / static_cast<float>(appraiser_.fills.steps()[appraisal.step].cost_s);
        if (!settings_.wait_for_apex || !appraiser_.pays_to_wait(trace, precursor, appraisal)) return rate;
        // A stated budget is lost if it is not used, so then the wait only puts a precursor last.
        return survey.header.request_budget ? rate / 2 : 0;
    }

    [[nodiscard]] ChanceModel::Precursor describe(const Envelope& envelope,
                                                  const Trace& trace) const noexcept {
        return appraiser_.chances.describe(envelope, (envelope.intensity + trace.level) / 2, trace.sightings);
    }

    /// Of a full window over the envelope's strongest isotopes and a narrow one, that with more signal for
    /// its background. Also gives its purity.
    [[nodiscard]] std::pair<MzRange, float> window_for(const Survey& survey,
                                                       const Envelope& envelope) const noexcept {
        const auto with_purity = [&](MzRange window) {
            return std::pair(window, survey.analyser.purity(envelope, window));
        };
        const Mz width = filters_.isolation_width;
        if (!settings_.fit_windows)
            return with_purity(MzRange::around(envelope.mono_mz + filters_.isolation_offset, width));
        constexpr Mass mass_per_mean_neutron = 1650;
        const Mz spacing = isotope_spacing(envelope.charge);
        const Mz centre =
            envelope.mono_mz + std::min(envelope.mono_mz * envelope.charge / mass_per_mean_neutron * spacing,
                                        envelope.apex_mz - envelope.mono_mz + width / 3);
        const auto full = with_purity(MzRange::around(centre, width));
        if (full.second > 0.5F) return full;
        const Mz narrow_width = std::min(std::max(spacing + 0.3, instrument_.min_isolation_width), width);
        const auto narrow = with_purity(MzRange::around(
            std::max(envelope.apex_mz - spacing, envelope.mono_mz) + spacing / 2, narrow_width));
        return narrow.second > 1.5F * full.second ? narrow : full;
    }

    [[nodiscard]] bool is_spent(const Envelope& envelope, RunTime time_s) const noexcept {
        const Mass mass = neutral_mass(envelope.mono_mz, envelope.charge);
        return identified_.contains(envelope.mono_mz, envelope.charge) || known_.cover(mass, time_s) ||
               (close_out_ && close_out_->covers(mass, time_s));
    }

    std::optional<Appraisal> plan(const Survey& survey, std::size_t i) noexcept {
        const Envelope& envelope = survey.envelopes[i];
        Trace& trace = traces_[slots_[i]];
        if (survey.exclusion.contains(envelope.mono_mz, envelope.charge) ||
            chosen_.contains(envelope.mono_mz, envelope.charge) ||
            under_way_.contains(envelope.mono_mz, envelope.charge)) {
            return std::nullopt;
        }
        if (is_spent(envelope, survey.header.time_s)) {
            trace.state = Trace::State::finished;
            return std::nullopt;
        }
        const auto [window, purity] = window_for(survey, envelope);
        if (!can_isolate(instrument_, window) || purity < filters_.min_purity) return std::nullopt;
        ChanceModel::Precursor precursor = describe(envelope, trace);
        precursor.log_purity = fast_log(std::clamp(purity, 0.02F, 1.0F));
        const Appraisal appraisal = appraiser_.appraise(trace, precursor);

        if (searched_ && settings_.exclude_identified)
            chosen_.exclude(envelope.mono_mz, envelope.charge, survey.now);
        proposed_[plan_.size()] = {0, slots_[i], trace.serial, appraisal.step, precursor};
        plan_.push_back({.pattern = &step_patterns_[appraisal.step],
                         .isolation = window,
                         .motive = {reason_for(trace, appraisal), survey.header.sequence, envelope.mono_mz,
                                    envelope.charge, envelope.intensity, purity},
                         .priority = priority,
                         .expires_s = survey.now + std::max(filters_.max_age_s, 2 * settings_.cycle_s),
                         .excludable = false,

                         .energy = appraisal.other_energy ? other_energy(trace) : 0,
                         .token = static_cast<std::uint32_t>(plan_.size())});
        return appraisal;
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

    void settle(Trace& trace, const Attempt& attempt, const Identification& result, bool is_new) noexcept {
        constexpr double near_miss_e_value = 0.15;
        const bool own = result.match && result.match->charge == trace.charge &&
                         result.match->features[Feature::co_isolated] == 0;
        const bool identified = own && result.accepted;
        const float log_fill = appraiser_.fills.steps()[attempt.step].log_fill;
        if (settings_.learn && trace.attempts == 1)
            appraiser_.chances.learn(attempt.precursor, log_fill, identified || is_new);
        trace.state =
            identified || trace.attempts > settings_.retries ? Trace::State::finished : Trace::State::open;
        // A decoy counts too, so that wrong targets get no more chances than decoys do.
        trace.near_miss = own && result.match->e_value < near_miss_e_value;
        trace.best_signal =
            std::max(trace.best_signal, appraiser_.chances.signal(attempt.precursor, log_fill));
    }

    AdaptiveSettings settings_;
    DdaSettings filters_;
    Capabilities instrument_;
    Request pattern_;
    Appraiser appraiser_;
    std::array<Request, FillSteps::max_steps> step_patterns_;
    KnownPeptides known_;
    std::size_t queue_depth_;
    std::vector<Request> segments_;  ///< Empty when the scheduler's own surveys are used.
    std::size_t next_segment_ = 0;
    std::optional<CloseOut> close_out_;
    bool searched_ = false;

    TraceTable traces_{1 << 15};
    ExclusionList identified_{20'000, every_form};
    ExclusionList under_way_{max_top_n, every_form};
    ExclusionList chosen_{max_top_n, every_form};  ///< In this cycle.

    // By envelope of the latest survey scan.
    Tournament candidates_{max_candidates};
    std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(max_candidates);
    std::vector<Appraisal> rough_{max_candidates};

    std::vector<Wish> plan_;
    std::vector<Attempt> proposed_{most_planned};  ///< By a wish's token.
    std::vector<Attempt> sent_{1024};  ///< By request id. A result that comes later than these is not used.
    struct {
        RequestId id = 0;
        RunTime time_s = 0;
        float fill_ms = 0;
    } last_scan_;
};

}  // namespace

std::unique_ptr<Strategy> make_adaptive(const AcquisitionSettings& settings, const Capabilities& instrument) {
    return std::make_unique<Adaptive>(settings, instrument);
}

}  // namespace ionpilot
