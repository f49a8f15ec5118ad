#include "acquisition/adaptive/fill_steps.h"

#include <algorithm>

#include "acquisition/request_patterns.h"
#include "scoring/fast_math.h"

namespace ionpilot {

FillSteps::FillSteps(const Detection& usual, bool quicker, float longest_ms, const Capabilities& instrument) {
    const auto offered = [&](float resolution) {
        return std::ranges::count(instrument.resolutions, resolution) > 0;
    };
    const auto scaled = [&](Detection detection, float factor) {
        detection.max_fill_ms *= factor;
        if (offered(detection.resolution * factor)) detection.resolution *= factor;
        return detection;
    };
    if (instrument.max_fill_ms > 0) longest_ms = std::min(longest_ms, instrument.max_fill_ms);
    if (usual.max_fill_ms > 0 && quicker && offered(usual.resolution / 2)) add(scaled(usual, 0.5F), usual);
    add(usual, usual);
    while (usual.max_fill_ms > 0 && 2 * steps_.back().detection.max_fill_ms <= longest_ms && !steps_.full()) {
        add(scaled(steps_.back().detection, 2), usual);
    }
}

void FillSteps::add(const Detection& detection, const Detection& usual) {
    const auto log_ratio = [](float value, float reference) {
        return value == reference ? 0 : fast_log(value / reference);
    };
    steps_.push_back({detection, nominal_duration(detection),
                      log_ratio(detection.max_fill_ms, usual.max_fill_ms) +
                          log_ratio(detection.resolution, usual.resolution) / 2});
}

void FillSteps::observe(std::size_t step, float fill_ms, Seconds period_s) noexcept {
    constexpr int scans_to_judge = 30;
    Step& seen = steps_[step];
    seen.scans = std::min(seen.scans + 1, scans_to_judge);
    seen.cost_s += (std::clamp(period_s, seen.cost_s / 10, 2 * seen.cost_s) - seen.cost_s) / seen.scans;
    seen.longest_seen_ms = std::max(seen.longest_seen_ms, fill_ms);
    // An instrument may have a limit of its own, beyond which a step gains nothing.
    if (step > 0 && seen.scans == scans_to_judge && fill_ms > 0 &&
        seen.longest_seen_ms <= steps_[step - 1].longest_seen_ms) {
        seen.log_fill = steps_[step - 1].log_fill;
    }
}

}  // namespace ionpilot
