#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "acquisition/rules/alarm.h"
#include "base/scan.h"
#include "base/static_vector.h"
#include "confidence/identification.h"
#include "learning/recent.h"
#include "survey/envelope.h"

namespace ionpilot {

/// Notices when a run goes wrong. Each trouble raises one alarm, and another only after it has passed.
/// It changes no request. One thread at a time; nothing allocates.
class Watchdog {
public:
    explicit Watchdog(const WatchdogSettings& settings) noexcept : settings_(settings) {}

    void begin_event() noexcept { raised_before_event_ = alarms_.size(); }
    /// `now` never goes back, as the scan's own time may.
    void on_survey(const Scan& scan, std::span<const Envelope> envelopes, RunTime now) noexcept;
    void on_identification(const Identification& identification) noexcept;

    [[nodiscard]] std::span<const Alarm> raised_in_event() const noexcept {
        return std::span<const Alarm>(alarms_).subspan(raised_before_event_);
    }

private:
    static constexpr std::size_t spray_history = 12;
    static constexpr std::size_t yield_history = 5;
    static constexpr std::size_t errors_per_batch = 50;

    /// What a stretch of the run offered, and what came of it.
    struct Yield {
        double surveys = 0;
        double precursors = 0;  ///< Multiply charged envelopes, summed over the surveys, as is the next.
        double intensity = 0;
        double searched = 0;
        double accepted = 0;

        [[nodiscard]] double rate() const noexcept { return accepted / searched; }
        [[nodiscard]] double mean_precursors() const noexcept { return precursors / surveys; }
        [[nodiscard]] double mean_intensity() const noexcept { return intensity / surveys; }
    };

    void judge_spray(RunTime time_s) noexcept;
    void judge_yield(RunTime time_s) noexcept;
    void judge_errors(RunTime time_s) noexcept;
    void raise(const Alarm& alarm) noexcept;

    WatchdogSettings settings_;
    Alarms alarms_;
    std::size_t raised_before_event_ = 0;

    std::optional<RunTime> spray_since_s_;
    float highest_current_ = 0;
    Recent<float, spray_history> healthy_currents_;
    int weak_sprays_ = 0;  ///< Stretches in a row, as is `poor_yields_`.

    std::optional<RunTime> yield_since_s_;
    Yield yield_;
    Recent<Yield, yield_history> healthy_yields_;
    int poor_yields_ = 0;

    StaticVector<float, errors_per_batch> errors_ppm_;
    std::optional<float> first_error_ppm_;
    bool drifted_ = false;
};

}  // namespace ionpilot
