#include "acquisition/agenda.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "acquisition/operator_strategies.h"
#include "acquisition/request_limits.h"

namespace ionpilot {

Agenda::Agenda(const AcquisitionSettings& settings, const Capabilities& instrument, const PeptideIndex* index)
    : instrument_(instrument) {
    std::vector<std::unique_ptr<Strategy>> strategies = make_strategies(settings, instrument);
    std::ranges::move(make_operator_strategies(settings, instrument), std::back_inserter(strategies));
    for (std::unique_ptr<Strategy>& strategy : strategies) {
        if (index != nullptr) strategy->use_index(*index);
        WishList wishes(strategy->most_wishes());
        lanes_.push_back({std::move(strategy), std::move(wishes)});
    }
}

void Agenda::on_survey(const Survey& survey) noexcept {
    for (Lane& lane : lanes_) lane.strategy->on_survey(survey, lane.wishes);
}

void Agenda::on_fragments(const Fragments& fragments) noexcept {
    for (Lane& lane : lanes_) lane.strategy->on_fragments(fragments, lane.wishes);
}

void Agenda::on_finding(const Finding& finding) noexcept {
    for (Lane& lane : lanes_) lane.strategy->on_finding(finding, lane.wishes);
}

bool Agenda::on_command(const OperatorCommand& command) noexcept {
    return std::ranges::any_of(lanes_,
                               [&](Lane& lane) { return lane.strategy->on_command(command, lane.wishes); });
}

void Agenda::pop(RequestId id, RunTime now) noexcept {
    chosen_->strategy->on_sent(chosen_->wishes.front(), id, now);
    chosen_->wishes.pop();
}

void Agenda::replenish() noexcept {
    for (Lane& lane : lanes_) {
        if (lane.wishes.empty()) lane.strategy->on_idle(lane.wishes);
    }
}

const Wish* Agenda::next(RunTime now, const DynamicExclusion& exclusion) noexcept {
    chosen_ = nullptr;
    for (Lane& lane : lanes_) {
        drop_unsendable(lane.wishes, now, exclusion);
        if (lane.wishes.empty()) continue;
        if (chosen_ == nullptr || lane.wishes.front().priority > chosen_->wishes.front().priority)
            chosen_ = &lane;
    }
    return chosen_ == nullptr ? nullptr : &chosen_->wishes.front();
}

void Agenda::drop_unsendable(WishList& wishes, RunTime now, const DynamicExclusion& exclusion) noexcept {
    for (; !wishes.empty(); wishes.pop()) {
        const Wish& wish = wishes.front();
        if (wish.expires_s < now) {
            ++expired_;
        } else if (wish.obeys_exclusion() && exclusion.contains(wish.motive.mono_mz, wish.motive.charge)) {
            ++excluded_;
        } else if (!can_run(instrument_, wish.request())) {
            ++beyond_limits_;
        } else {
            return;
        }
    }
}

std::size_t Agenda::size() const noexcept {
    std::size_t total = 0;
    for (const Lane& lane : lanes_) total += lane.wishes.size();
    return total;
}

std::size_t Agenda::capacity() const noexcept {
    std::size_t total = 0;
    for (const Lane& lane : lanes_) total += lane.wishes.capacity();
    return total;
}

bool Agenda::holds_survey() const noexcept {
    return std::ranges::any_of(lanes_, [](const Lane& lane) { return lane.wishes.holds_survey(); });
}

void Agenda::report(AcquisitionCounters& counters) const noexcept {
    counters.wishes_expired += expired_;
    counters.wishes_excluded += excluded_;
    counters.wishes_beyond_limits += beyond_limits_;
    for (const Lane& lane : lanes_) counters.wishes_superseded += lane.wishes.superseded();
}

}  // namespace ionpilot
