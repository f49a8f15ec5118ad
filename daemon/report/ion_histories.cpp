#include "report/ion_histories.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace ionpilot {

void IonHistories::add_survey(std::size_t channel, std::vector<IonStretch> sightings) {
    constexpr Tolerance same_ion = Tolerance::ppm(7);
    open_.resize(std::max(open_.size(), channel + 1));
    std::vector<IonStretch>& before = open_[channel];
    std::ranges::sort(sightings, {}, &IonStretch::mono_mz);
    auto near = before.begin();
    for (IonStretch& now : sightings) {
        const Mz reach = same_ion.at(now.mono_mz);
        while (near != before.end() && near->mono_mz < now.mono_mz - reach) ++near;
        for (auto old = near; old != before.end() && old->mono_mz <= now.mono_mz + reach; ++old) {
            if (old->intensity == 0 || old->charge != now.charge || old->fate != now.fate ||
                (now.has_a_cause() && old->detail != now.detail))
                continue;
            now.first_survey = old->first_survey;
            now.detail = std::min(now.detail, old->detail);
            // A stretch keeps its first m/z, so that it cannot wander. Without intensity it is not closed.
            now.mono_mz = old->mono_mz;
            now.intensity = std::max(now.intensity, std::exchange(old->intensity, 0));
            break;
        }
    }
    close(before);
    before = std::move(sightings);
    std::ranges::sort(before, {}, &IonStretch::mono_mz);
}

void IonHistories::finish(std::size_t most) {
    for (const std::vector<IonStretch>& stretches : std::exchange(open_, {})) close(stretches);
    keep_strongest(most);
    std::ranges::sort(closed_, {}, &IonStretch::mono_mz);
}

void IonHistories::close(std::span<const IonStretch> stretches) {
    for (const IonStretch& stretch : stretches) {
        if (stretch.intensity > floor_) closed_.push_back(stretch);
    }
    if (closed_.size() > 2 * capacity_) keep_strongest(capacity_);
}

void IonHistories::keep_strongest(std::size_t most) {
    if (closed_.size() <= most) return;
    const auto first_lost = closed_.begin() + static_cast<std::ptrdiff_t>(most);
    std::ranges::nth_element(closed_, first_lost, std::greater(), &IonStretch::intensity);
    floor_ = first_lost->intensity;
    std::erase_if(closed_, [&](const IonStretch& stretch) { return stretch.intensity <= floor_; });
}

}  // namespace ionpilot
