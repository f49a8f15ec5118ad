#include "acquisition/dda.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "acquisition/exclusion_list.h"
#include "acquisition/precursor_filter.h"
#include "acquisition/request_limits.h"
#include "acquisition/request_patterns.h"
#include "acquisition/tournament.h"

namespace ionpilot {
namespace {

class Dda final : public Strategy {
public:
    Dda(const AcquisitionSettings& settings, const Capabilities& instrument)
        : settings_(settings.dda),
          filter_(settings_),
          instrument_(instrument),
          first_request_excludes_(settings.exclusion.duration_s > 0 && settings.exclusion.repeat_count == 1),
          chosen_(settings_.top_n, reach_of(settings.exclusion)) {
        const Request usual = fragment_pattern(settings);
        for (const ActivationRule& rule : settings_.activation_rules) {
            branches_.push_back({rule, usual, rule.reason()});
            branches_.back().pattern.fragmentation = rule.applied_to(settings.fragmentation);
        }
        branches_.push_back({{}, usual, settings.scheduler.cycle_time_s ? "top-speed" : "top-n"});
    }

    [[nodiscard]] std::size_t most_wishes() const noexcept override { return settings_.top_n; }

    [[nodiscard]] std::vector<Request> needs() const override {
        // Precursors beyond the instrument's reach are passed over, so only an empty overlap is a fault.
        const MzRange wanted = settings_.range.value_or(MzRange{0, max_precursor_mz});
        const MzRange reach = instrument_.isolation_range.empty() ? wanted : instrument_.isolation_range;
        const Mz nearest = std::clamp(reach.centre(), wanted.low, wanted.high);
        std::vector<Request> requests(branches_.size());
        std::ranges::transform(branches_, requests.begin(), [&](const Branch& branch) {
            return Wish{&branch.pattern, MzRange::around(nearest, settings_.isolation_width)}.request();
        });
        return requests;
    }

    void on_survey(const Survey& survey, WishList& wishes) noexcept override {
        wishes.supersede();
        for (Branch& branch : branches_) follow_conditions_of(survey.header, instrument_, branch.pattern);
        candidates_.enter(survey.envelopes.size(), [&](std::size_t index) {
            const Envelope& envelope = survey.envelopes[index];
            return envelope.intensity * static_cast<float>(filter_.passes(envelope));
        });
        while (!wishes.full()) {
            const std::optional<std::uint32_t> strongest = candidates_.take_best();
            if (!strongest) break;
            consider(survey.envelopes[*strongest], survey, wishes);
        }
        chosen_.release(survey.now);
    }

private:
    static constexpr std::size_t max_candidates = 1 << 15;  ///< More than any survey scan yields.
    static constexpr int priority = 1;

    struct Branch {
        ActivationRule rule;
        Request pattern;
        std::string_view reason;
    };

    [[nodiscard]] MzRange window_for(const Envelope& envelope) const noexcept {
        const Mz target = settings_.isolate == IsolationTarget::apex ? envelope.apex_mz : envelope.mono_mz;
        return MzRange::around(target + settings_.isolation_offset, settings_.isolation_width);
    }

    void consider(const Envelope& envelope, const Survey& survey, WishList& wishes) noexcept {
        if (survey.exclusion.contains(envelope.mono_mz, envelope.charge)) return;
        if (chosen_.contains(envelope.mono_mz, envelope.charge)) return;
        const MzRange window = window_for(envelope);
        if (!can_isolate(instrument_, window)) return;
        const float purity = survey.analyser.purity(envelope, window);
        if (purity < settings_.min_purity) return;

        if (first_request_excludes_) chosen_.exclude(envelope.mono_mz, envelope.charge, survey.now);
        const Branch& branch = *std::ranges::find_if(branches_, [&](const Branch& each) {
            return each.rule.covers(envelope.mono_mz, envelope.charge);
        });
        wishes.propose({.pattern = &branch.pattern,
                        .isolation = window,
                        .motive = {.reason = branch.reason,
                                   .survey_sequence = survey.header.sequence,
                                   .mono_mz = envelope.mono_mz,
                                   .charge = envelope.charge,
                                   .intensity = envelope.intensity,
                                   .purity = purity},
                        .priority = priority,
                        .expires_s = survey.now + settings_.max_age_s});
    }

    DdaSettings settings_;
    PrecursorFilter filter_;
    Capabilities instrument_;
    std::vector<Branch> branches_;  ///< The last covers every precursor.
    bool first_request_excludes_;
    Tournament candidates_{max_candidates};
    /// This survey's picks, so that none of the N is spent on an ion that a stronger one will exclude.
    ExclusionList chosen_;
};

}  // namespace

std::unique_ptr<Strategy> make_dda(const AcquisitionSettings& settings, const Capabilities& instrument) {
    return std::make_unique<Dda>(settings, instrument);
}

}  // namespace ionpilot
