#include "acquisition/targeted/targeted.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>
#include <vector>

#include "acquisition/request_limits.h"
#include "acquisition/request_patterns.h"
#include "acquisition/targeted/alignment.h"
#include "acquisition/targeted/precursor_lookup.h"
#include "chemistry/mass.h"

namespace ionpilot {
namespace {

TargetedSettings with_targets_by_start(TargetedSettings settings) {
    std::ranges::stable_sort(settings.list.entries, {}, &ListedPrecursor::start_s);
    return settings;
}

class Targeted final : public Strategy {
public:
    Targeted(const AcquisitionSettings& settings, const Capabilities& instrument)
        : settings_(with_targets_by_start(settings.targeted)),
          instrument_(instrument),
          pattern_(fragment_pattern(settings)),
          lookup_(targets()),
          alignment_(settings_),
          histories_(targets().size()) {
        due_.reserve(targets().size());
        for (const ListedPrecursor& target : targets())
            last_end_s_.push_back(std::max(target.end_s, last_end_s_.empty() ? 0 : last_end_s_.back()));
        for (std::uint32_t place = 0; place < targets().size(); ++place) {
            histories_[place].isolable = can_isolate(instrument_, window_at(targets()[place].mz));
            const RunTime middle_s = targets()[place].middle_s();
            if (histories_[place].isolable && std::isfinite(middle_s)) apexes_.push_back({middle_s, place});
        }
        std::ranges::stable_sort(apexes_, {}, &Apex::listed_s);
    }

    [[nodiscard]] std::size_t most_wishes() const noexcept override { return settings_.per_cycle; }

    [[nodiscard]] std::vector<Request> needs() const override {
        if (targets().empty()) return {};
        // Targets beyond the instrument's reach are passed over, so only the width and the energy can fail.
        const MzRange reach = instrument_.isolation_range;
        Wish wish{&pattern_, window_at(reach.empty() ? targets().front().mz : reach.centre())};
        const Request usual = wish.request();
        wish.energy = energy_for(*std::ranges::max_element(targets(), {}, &ListedPrecursor::energy));
        return {usual, wish.request()};
    }

    void on_survey(const Survey& survey, WishList& wishes) noexcept override {
        wishes.supersede();
        if (survey.header.polarity != Polarity::unknown && survey.header.polarity != pattern_.polarity &&
            instrument_.executes_requests) {
            return;
        }
        if (instrument_.faims && survey.header.faims_volts) pattern_.faims_volts = survey.header.faims_volts;
        ++surveys_;
        for (const Envelope& envelope : survey.envelopes) lookup_.prefetch(envelope.mono_mz);
        for (const Envelope& envelope : survey.envelopes) match(envelope, survey);
        if (settings_.mode == TargetMode::prm) add_scheduled(survey);
        alignment_.update(survey.header.time_s);
        const std::size_t room = wishes.capacity() - propose_due(wishes.capacity(), survey, wishes);

        if (settings_.mode == TargetMode::prm) return;
        add_unseen(survey);
        propose_due(std::min<std::size_t>(room, settings_.unseen_per_cycle), survey, wishes);
    }

    void on_finding(const Finding& finding, WishList& /*wishes*/) noexcept override {
        const Identification& found = finding.identification;
        if (!found.accepted || !found.match || !found.match->coelutes()) return;
        const Mz mz = mz_of(found.match->peptide_mass, found.match->charge);
        lookup_.for_each(
            MzRange::around(mz, 2e-6 * mz * settings_.tolerance_ppm), found.match->charge,
            found.time_s - settings_.max_drift_s, found.time_s + settings_.max_drift_s,
            [&](std::uint32_t place) { alignment_.note_identified(place, targets()[place], found.time_s); });
    }

    void on_sent(const Wish& wish, RequestId /*id*/, RunTime now) noexcept override {
        History& history = histories_[wish.token];
        if (wish.motive.reason == unseen_reason) {
            history.sent_unseen_s = now;
            return;
        }
        if (wish.motive.purity >= clean_purity) history.sent_clean_s = now;
        const bool starts_afresh = now - history.sent_s >= settings_.repeat_interval_s;
        history.best_purity = std::max(starts_afresh ? 0 : history.best_purity, wish.motive.purity);
        history.sent_s = now;
        history.sent_intensity = wish.motive.intensity;
    }

private:
    static constexpr int priority = 10;
    static constexpr Seconds max_age_s = 5;
    /// A target is taken again early once it is this many times as intense, so that one scan is near its
    /// apex.
    static constexpr float growth_worth_a_repeat = 3;
    /// Likewise once it is this many times as pure, until it has had a scan that is pure enough.
    static constexpr float purification_worth_a_repeat = 1.25;
    static constexpr float pure_enough = 0.5;
    /// A triggered scan below this purity may have missed the target, or hit a look-alike.
    static constexpr float clean_purity = 0.25;
    static constexpr std::string_view unseen_reason = "target-unseen";
    static constexpr RunTime never = -std::numeric_limits<RunTime>::infinity();

    struct History {
        RunTime sent_s = never;  ///< Leaves out scans for `unseen_reason`, so that they delay no trigger.
        RunTime sent_clean_s = never;
        RunTime sent_unseen_s = never;
        float sent_intensity = 0;
        float best_purity = 0;
        std::uint32_t due_in_survey = 0;
        bool isolable = false;
    };
    struct Apex {
        RunTime listed_s;
        std::uint32_t place;
    };
    struct Due {
        std::uint32_t place;
        float priority;
        RunTime sent_s;
        const Envelope* envelope;  ///< Null if the survey scan does not show it.

        [[nodiscard]] float intensity() const noexcept {
            return envelope == nullptr ? 0 : envelope->intensity;
        }
        /// Whether it goes first.
        bool operator<(const Due& other) const noexcept {
            if (priority != other.priority) return priority > other.priority;
            if (sent_s != other.sent_s) return sent_s < other.sent_s;
            if (intensity() != other.intensity()) return intensity() > other.intensity();
            return place < other.place;
        }
    };

    [[nodiscard]] const std::vector<ListedPrecursor>& targets() const noexcept {
        return settings_.list.entries;
    }
    [[nodiscard]] MzRange window_at(Mz mz) const noexcept {
        return MzRange::around(mz, settings_.isolation_width);
    }
    [[nodiscard]] float energy_for(const ListedPrecursor& target) const noexcept {
        return uses_collisions(pattern_.fragmentation.activation) ? target.energy : 0;
    }

    void match(const Envelope& envelope, const Survey& survey) noexcept {
        const Drift ppm = alignment_.ppm();
        const Drift delay = alignment_.seconds();
        const RunTime time_s = survey.header.time_s;
        const Mz listed_mz = envelope.mono_mz * (1 - ppm.shift * 1e-6);
        const MzRange range =
            MzRange::around(listed_mz, 2e-6 * listed_mz * (settings_.tolerance_ppm + ppm.doubt));
        const RunTime listed_s = time_s - delay.shift;

        // The alignment hears of matches at any credible drift, so that it can leave a wrong estimate.
        std::optional<std::uint32_t> best;
        const auto consider = [&](std::uint32_t place) {
            const ListedPrecursor& target = targets()[place];
            alignment_.note(place, target, envelope, time_s);
            const bool in_window =
                target.start_s <= listed_s + delay.doubt && listed_s - delay.doubt <= target.end_s;
            if (in_window && (!best || target.priority > targets()[*best].priority)) best = place;
        };
        lookup_.for_each(range, envelope.charge, time_s - settings_.max_drift_s,
                         time_s + settings_.max_drift_s, consider);
        // One scan serves every entry that an ion matches.
        if (best) add_if_due(*best, &envelope, survey);
    }

    void add_scheduled(const Survey& survey) noexcept {
        const RunTime listed_s = survey.header.time_s - alignment_.seconds().shift;
        auto place =
            static_cast<std::uint32_t>(std::ranges::lower_bound(last_end_s_, listed_s) - last_end_s_.begin());
        for (; place < targets().size() && targets()[place].start_s <= listed_s; ++place) {
            if (targets()[place].end_s >= listed_s) add_if_due(place, nullptr, survey);
        }
    }

    /// A faint ion, or one among another's isotopes, may never show as an envelope and still give a spectrum.
    void add_unseen(const Survey& survey) noexcept {
        const Drift delay = alignment_.seconds();
        if (delay.doubt > 0) return;
        const RunTime listed_s = survey.now - delay.shift;
        const Seconds reach_s = settings_.unseen_window_s / 2;
        for (auto apex = std::ranges::lower_bound(apexes_, listed_s - reach_s, {}, &Apex::listed_s);
             apex != apexes_.end() && apex->listed_s <= listed_s + reach_s; ++apex) {
            const History& last = histories_[apex->place];
            const bool served = last.sent_clean_s >= apex->listed_s + delay.shift - settings_.unseen_window_s;
            const RunTime sent_s = std::max(last.sent_s, last.sent_unseen_s);
            if (served || last.due_in_survey == surveys_ || survey.now - sent_s < settings_.prm_interval_s)
                continue;
            due_.push_back({apex->place, targets()[apex->place].priority, sent_s, nullptr});
        }
    }

    /// Proposes the foremost of those that are due, forgets the rest, and returns how many it proposed.
    std::size_t propose_due(std::size_t most, const Survey& survey, WishList& wishes) noexcept {
        const std::size_t count = std::min(due_.size(), most);
        const auto last = due_.begin() + static_cast<std::ptrdiff_t>(count);
        std::partial_sort(due_.begin(), last, due_.end());
        std::for_each(due_.begin(), last, [&](const Due& due) { wishes.propose(wish_for(due, survey)); });
        due_.clear();
        return count;
    }

    [[nodiscard]] bool worth_repeating(const Due& due, const Survey& survey) const noexcept {
        const History& last = histories_[due.place];
        if (settings_.mode == TargetMode::prm) return survey.now - last.sent_s >= settings_.prm_interval_s;
        return survey.now - last.sent_s >= settings_.repeat_interval_s ||
               due.intensity() >= growth_worth_a_repeat * last.sent_intensity ||
               (last.best_purity < pure_enough &&
                purity_of(*due.envelope, survey) > purification_worth_a_repeat * last.best_purity);
    }

    [[nodiscard]] float purity_of(const Envelope& envelope, const Survey& survey) const noexcept {
        return survey.analyser.purity(envelope, window_at(envelope.mono_mz));
    }

    void add_if_due(std::uint32_t place, const Envelope* envelope, const Survey& survey) noexcept {
        History& history = histories_[place];
        const Due due{place, targets()[place].priority, history.sent_s, envelope};
        if (!history.isolable || history.due_in_survey == surveys_ || !worth_repeating(due, survey)) return;
        history.due_in_survey = surveys_;
        due_.push_back(due);
    }

    [[nodiscard]] std::string_view reason_for(const Due& due) const noexcept {
        if (settings_.mode == TargetMode::prm) return "prm";
        return due.envelope == nullptr ? unseen_reason : "target";
    }

    [[nodiscard]] Wish wish_for(const Due& due, const Survey& survey) const noexcept {
        const ListedPrecursor& target = targets()[due.place];
        Motive motive{.reason = reason_for(due),
                      .survey_sequence = survey.header.sequence,
                      .mono_mz = target.mz * (1 + alignment_.ppm().shift * 1e-6),
                      .charge = target.charge,
                      .intensity = due.intensity()};
        if (due.envelope != nullptr) {
            motive.mono_mz = due.envelope->mono_mz;
            motive.charge = due.envelope->charge;
            motive.purity = purity_of(*due.envelope, survey);
        }
        // No exclusion holds a target back, but it enters dynamic exclusion, so that top-N leaves it alone.
        return {.pattern = &pattern_,
                .isolation = window_at(motive.mono_mz),
                .motive = motive,
                .priority = priority,
                .expires_s = survey.now + max_age_s,
                .exclusion = Exclusion::joined,
                .energy = energy_for(target),
                .token = due.place};
    }

    TargetedSettings settings_;
    Capabilities instrument_;
    Request pattern_;
    PrecursorLookup lookup_;
    TargetAlignment alignment_;
    std::vector<History> histories_;
    std::vector<RunTime> last_end_s_;  ///< The latest end among the targets up to each place.
    std::vector<Apex> apexes_;         ///< By rising time.
    std::vector<Due> due_;
    std::uint32_t surveys_ = 0;
};

}  // namespace

std::unique_ptr<Strategy> make_targeted(const AcquisitionSettings& settings, const Capabilities& instrument) {
    return std::make_unique<Targeted>(settings, instrument);
}

}  // namespace ionpilot
