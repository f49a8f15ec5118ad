#include "acquisition/targeted/alignment.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace ionpilot {
namespace {

constexpr Seconds agreeing_delays_s = 40;
constexpr double agreeing_errors_ppm = 6;
constexpr Seconds gap_between_peaks_s = 15;

Drift drift_after(Drift before, std::optional<Agreement> agreed, double most) {
    return agreed ? Drift{std::clamp(agreed->value, -most, most), 0} : Drift{before.shift, most};
}

}  // namespace

TargetAlignment::TargetAlignment(const TargetedSettings& settings)
    : max_drift_s_(settings.max_drift_s),
      max_drift_ppm_(settings.max_mass_drift_ppm),
      traces_(settings.list.entries.size()),
      delays_(agreeing_delays_s),
      errors_(agreeing_errors_ppm),
      seconds_{0, max_drift_s_},
      ppm_{0, max_drift_ppm_} {}

void TargetAlignment::note(std::uint32_t place, const ListedPrecursor& entry, const Envelope& envelope,
                           RunTime time_s) noexcept {
    Trace& trace = traces_[place];
    if (std::abs(time_s - trace.seen_s) > gap_between_peaks_s) trace = {};
    trace.seen_s = static_cast<float>(time_s);
    if (envelope.intensity > trace.apex_intensity) {
        trace = {trace.seen_s, trace.seen_s, envelope.intensity,
                 static_cast<float>(error_ppm(envelope.mono_mz, entry.mz))};
    } else if (!trace.counted && envelope.intensity < trace.apex_intensity / 2) {
        // Waiting for the fall shows where the apex was, and leaves out background ions, which never fall.
        trace.counted = true;
        errors_.observe(trace.apex_error_ppm, time_s);
        const Seconds delay_s = trace.apex_s - entry.middle_s();
        if (std::isfinite(delay_s)) delays_.observe(delay_s, trace.apex_s);
    }
}

void TargetAlignment::note_identified(std::uint32_t place, const ListedPrecursor& entry,
                                      RunTime time_s) noexcept {
    Trace& trace = traces_[place];
    if (std::abs(time_s - trace.seen_s) > gap_between_peaks_s) {
        trace = {.apex_intensity = std::numeric_limits<float>::infinity(), .counted = true};
        if (const Seconds delay_s = time_s - entry.middle_s(); std::isfinite(delay_s))
            delays_.observe(delay_s, time_s);
    }
    trace.seen_s = std::max(trace.seen_s, static_cast<float>(time_s));
}

Seconds TargetAlignment::delay_at(RunTime time_s, Agreement agreed) noexcept {
    constexpr Seconds baseline_s = 40;
    if (!earlier_delay_) earlier_delay_ = agreed;
    if (const Seconds apart_s = agreed.time_s - earlier_delay_->time_s; apart_s >= baseline_s) {
        const Seconds change_s = agreed.value - earlier_delay_->value;
        // A delay cannot grow as fast as time passes: such a change is a jump to another group.
        delay_slope_ = std::abs(change_s) < apart_s ? change_s / apart_s : 0;
        earlier_delay_ = agreed;
    }
    return agreed.value + delay_slope_ * std::min(time_s - agreed.time_s, baseline_s);
}

void TargetAlignment::update(RunTime time_s) noexcept {
    std::optional<Agreement> delay = delays_.at(time_s);
    if (delay) delay = Agreement{delay_at(time_s, *delay), time_s};
    seconds_ = drift_after(seconds_, delay, max_drift_s_);
    ppm_ = drift_after(ppm_, errors_.at(time_s), max_drift_ppm_);
}

}  // namespace ionpilot
