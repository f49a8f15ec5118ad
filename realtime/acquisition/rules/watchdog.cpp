#include "acquisition/rules/watchdog.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>

#include "learning/median.h"

namespace ionpilot {
namespace {

constexpr Seconds spray_stretch_s = 5;
constexpr Seconds yield_stretch_s = 30;
constexpr int stretches_before_alarm = 2;

/// Whether a stretch of `length_s` is over, in which case the next begins now.
bool ends_stretch(std::optional<RunTime>& since_s, Seconds length_s, RunTime now) {
    if (!since_s) since_s = now;
    if (now - *since_s < length_s) return false;
    since_s = now;
    return true;
}

}  // namespace

void Watchdog::on_survey(const Scan& scan, std::span<const Envelope> envelopes, RunTime now) noexcept {
    if (ends_stretch(spray_since_s_, spray_stretch_s, now)) {
        judge_spray(scan.header.time_s);
        highest_current_ = 0;
    }
    if (ends_stretch(yield_since_s_, yield_stretch_s, now)) {
        judge_yield(scan.header.time_s);
        yield_ = {};
    }
    // The highest of a stretch is moved neither by a brief drop-out nor by an instrument's prescans.
    const std::span<const float> intensities = scan.peaks.intensity;
    highest_current_ = std::max(highest_current_, std::reduce(intensities.begin(), intensities.end()));
    ++yield_.surveys;
    for (const Envelope& envelope : envelopes) {
        if (envelope.charge < 2) continue;
        ++yield_.precursors;
        yield_.intensity += envelope.intensity;
    }
}

void Watchdog::on_identification(const Identification& identification) noexcept {
    ++yield_.searched;
    if (!identification.accepted || !identification.match) return;
    ++yield_.accepted;
    if (!identification.match->precursor_was_measured()) return;
    errors_ppm_.push_back(identification.match->precursor_error_ppm);
    if (!errors_ppm_.full()) return;
    judge_errors(identification.time_s);
    errors_ppm_.clear();
}

void Watchdog::judge_spray(RunTime time_s) noexcept {
    const std::span<const float> history = healthy_currents_.values();
    if (history.size() >= spray_history / 2) {
        // The third lowest follows a fading gradient down, and no one chromatographic peak lifts it.
        std::array<float, 3> lowest{};
        std::ranges::partial_sort_copy(history, lowest);
        if (highest_current_ < settings_.spray_floor * lowest.back()) {
            if (++weak_sprays_ == stretches_before_alarm) {
                raise({AlarmKind::spray_loss, time_s, highest_current_, lowest.back()});
            }
            return;
        }
    }
    weak_sprays_ = 0;
    healthy_currents_.add(highest_current_);
}

void Watchdog::judge_yield(RunTime time_s) noexcept {
    constexpr double least_expected = 20;  // Fewer identifications could go missing by chance.
    if (yield_.searched == 0) return;
    const std::span<const Yield> history = healthy_yields_.values();
    if (history.size() >= 3) {
        const auto usual = [&](auto measure) { return median_of<yield_history>(history, measure); };
        const double usual_rate = usual(&Yield::rate);
        // Where peptides stop eluting, identifications stop with them and nothing is wrong.
        const bool eluting = yield_.mean_precursors() > usual(&Yield::mean_precursors) / 2 &&
                             yield_.mean_intensity() > usual(&Yield::mean_intensity) / 2;
        if (eluting && usual_rate * yield_.searched >= least_expected &&
            yield_.rate() < settings_.identification_floor * usual_rate) {
            if (++poor_yields_ == stretches_before_alarm) {
                raise({AlarmKind::identification_collapse, time_s, yield_.rate(), usual_rate});
            }
            return;
        }
    }
    poor_yields_ = 0;
    healthy_yields_.add(yield_);
}

void Watchdog::judge_errors(RunTime time_s) noexcept {
    const float error_ppm = median_of<errors_per_batch>(errors_ppm_, std::identity());
    if (!first_error_ppm_) first_error_ppm_ = error_ppm;
    const float scatter_ppm =
        median_of<errors_per_batch>(errors_ppm_, [&](float each) { return std::abs(each - error_ppm); });
    // Twice the scatter is about five standard errors, which keeps a coarse analyser from raising alarms.
    const double limit_ppm = std::max<double>(settings_.mass_drift_ppm, 2 * scatter_ppm);
    const float drift_ppm = std::abs(error_ppm - *first_error_ppm_);
    if (drift_ppm < settings_.mass_drift_ppm / 2) drifted_ = false;
    if (settings_.mass_drift_ppm == 0 || drifted_ || drift_ppm <= limit_ppm) return;
    drifted_ = true;
    raise({AlarmKind::mass_drift, time_s, error_ppm, *first_error_ppm_});
}

void Watchdog::raise(const Alarm& alarm) noexcept {
    const auto earlier = static_cast<std::size_t>(std::ranges::count(alarms_, alarm.kind, &Alarm::kind));
    if (earlier < max_alarms_of_a_kind) alarms_.push_back(alarm);
}

}  // namespace ionpilot
