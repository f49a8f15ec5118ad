#pragma once

#include <span>

#include "base/capabilities.h"
#include "base/request.h"
#include "base/static_vector.h"

namespace ionpilot {

/// The scans to choose from, each with twice the fill limit of the one before, and what each costs. Where the
/// instrument offers it, the resolution doubles too, since a transient that runs beside the fill is free and
/// lowers the noise. The costs start from nominal values and follow what the instrument is seen to do.
class FillSteps {
public:
    static constexpr std::size_t max_steps = 6;

    struct Step {
        Detection detection;
        Seconds cost_s = 0;
        float log_fill = 0;  ///< The log of its signal to noise, over that of the method's own scan.
        float longest_seen_ms = 0;
        int scans = 0;
    };

    /// `usual` is one of the steps. One lies below it if `quicker` is set and half its resolution is on
    /// offer.
    FillSteps(const Detection& usual, bool quicker, float longest_ms, const Capabilities& instrument);

    [[nodiscard]] std::span<const Step> steps() const noexcept { return steps_; }

    /// A scan made with a step filled for `fill_ms` (0 if not stated), and the next one began `period_s`
    /// later.
    void observe(std::size_t step, float fill_ms, Seconds period_s) noexcept;

private:
    void add(const Detection& detection, const Detection& usual);

    StaticVector<Step, max_steps> steps_;
};

}  // namespace ionpilot
