#include "acquisition/operator_strategies.h"

#include <algorithm>
#include <array>
#include <limits>
#include <tuple>
#include <utility>

#include "acquisition/binned_slots.h"
#include "acquisition/request_patterns.h"

namespace ionpilot {
namespace {

class OrderedScans final : public Strategy {
public:
    [[nodiscard]] std::size_t most_wishes() const noexcept override { return max_waiting_scans; }
    [[nodiscard]] std::vector<Request> needs() const override { return {}; }

    bool on_command(const OperatorCommand& command, WishList& wishes) noexcept override {
        const auto* order = std::get_if<OrderedScan>(&command);
        if (order == nullptr || wishes.full()) return false;
        const Request& request = patterns_[taken_++ % patterns_.size()] = order->request;
        wishes.propose(
            {.pattern = &request,
             .isolation = request.isolation,
             .motive = {.reason = "operator", .mono_mz = request.precursor_mz, .charge = request.charge},
             .priority = std::numeric_limits<int>::max(),
             .exclusion = Exclusion::ignored});
        return true;
    }

private:
    std::array<Request, max_waiting_scans> patterns_;
    std::size_t taken_ = 0;
};

class AddedTargets final : public Strategy {
public:
    AddedTargets(const AcquisitionSettings& settings, const Capabilities& instrument)
        : instrument_(instrument),
          pattern_(fragment_pattern(settings)),
          tolerance_(Tolerance::ppm(settings.targeted.tolerance_ppm)),
          width_(settings.targeted.isolation_width),
          repeat_interval_s_(settings.targeted.repeat_interval_s) {
        targets_.reserve(max_added_targets);
        due_.reserve(max_added_targets);
    }

    [[nodiscard]] std::size_t most_wishes() const noexcept override { return most_a_cycle; }
    [[nodiscard]] std::vector<Request> needs() const override { return {}; }

    bool on_command(const OperatorCommand& command, WishList& /*wishes*/) noexcept override {
        const auto* target = std::get_if<AddedTarget>(&command);
        if (target == nullptr || targets_.size() == max_added_targets) return false;
        by_mz_.insert(static_cast<std::uint32_t>(targets_.size()), target->mz);
        targets_.push_back({*target});
        return true;
    }

    void on_survey(const Survey& survey, WishList& wishes) noexcept override {
        if (targets_.empty()) return;
        wishes.supersede();
        follow_conditions_of(survey.header, instrument_, pattern_);
        due_.clear();
        for (const Envelope& envelope : survey.envelopes) find_due(envelope, survey);
        std::ranges::sort(due_, {}, [&](const Due& due) {
            return std::tuple(-targets_[due.slot].priority, -due.envelope->intensity, due.slot);
        });
        for (const Due& due : std::span(due_).first(std::min(due_.size(), most_a_cycle)))
            wishes.propose(wish_for(due, survey));
    }

    void on_sent(const Wish& wish, RequestId /*id*/, RunTime now) noexcept override {
        Target& target = targets_[wish.token];
        target.rests_until_s = now + repeat_interval_s_;
        target.sent_intensity = wish.motive.intensity;
    }

private:
    static constexpr std::size_t most_a_cycle = 20;
    static constexpr int priority = 20;
    static constexpr Seconds max_age_s = 5;
    /// A target is taken again early once it is this many times as intense.
    static constexpr float growth_worth_a_repeat = 3;

    struct Target : AddedTarget {
        RunTime rests_until_s = -std::numeric_limits<RunTime>::infinity();
        float sent_intensity = 0;
        std::uint64_t due_in_survey = 0;
    };
    struct Due {
        std::uint32_t slot;
        const Envelope* envelope;
    };

    /// One scan serves every target that an ion matches, so the search ends with the first.
    void find_due(const Envelope& envelope, const Survey& survey) noexcept {
        const Mz reach = tolerance_.at(envelope.mono_mz);
        const RunTime time_s = survey.header.time_s;
        by_mz_.any_of(envelope.mono_mz - reach, envelope.mono_mz + reach, [&](std::uint32_t slot) {
            Target& target = targets_[slot];
            if ((target.charge != 0 && target.charge != envelope.charge) || time_s < target.start_s ||
                time_s > target.end_s)
                return false;
            const bool worth_it = survey.now >= target.rests_until_s ||
                                  envelope.intensity >= growth_worth_a_repeat * target.sent_intensity;
            if (worth_it &&
                std::exchange(target.due_in_survey, survey.header.sequence) != survey.header.sequence &&
                due_.size() < due_.capacity())
                due_.push_back({slot, &envelope});
            return true;
        });
    }

    [[nodiscard]] Wish wish_for(const Due& due, const Survey& survey) const noexcept {
        const Envelope& envelope = *due.envelope;
        const MzRange window = MzRange::around(envelope.mono_mz, width_);
        return {.pattern = &pattern_,
                .isolation = window,
                .motive = {"added-target", survey.header.sequence, envelope.mono_mz, envelope.charge,
                           envelope.intensity, survey.analyser.purity(envelope, window)},
                .priority = priority,
                .expires_s = survey.now + max_age_s,
                .exclusion = Exclusion::joined,
                .energy = uses_collisions(pattern_.fragmentation.activation) ? targets_[due.slot].energy : 0,
                .token = due.slot};
    }

    Capabilities instrument_;
    Request pattern_;
    Tolerance tolerance_;
    Mz width_;
    Seconds repeat_interval_s_;
    std::vector<Target> targets_;
    BinnedSlots by_mz_{max_added_targets, 0.04};
    std::vector<Due> due_;
};

}  // namespace

std::vector<std::unique_ptr<Strategy>> make_operator_strategies(const AcquisitionSettings& settings,
                                                                const Capabilities& instrument) {
    std::vector<std::unique_ptr<Strategy>> strategies;
    strategies.push_back(std::make_unique<OrderedScans>());
    strategies.push_back(std::make_unique<AddedTargets>(settings, instrument));
    return strategies;
}

}  // namespace ionpilot
