#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

namespace ionpilot {

/// How many MS2 scans to leave for after the next survey scan's request, so that they last until its result
/// comes. That is the queue's depth where one analyser does everything, and more where another works beside
/// it.
class SurveyLead {
public:
    explicit SurveyLead(int queue_depth) noexcept
        : least_(static_cast<float>(queue_depth - 1)), scans_(least_) {}

    [[nodiscard]] std::size_t scans() const noexcept { return static_cast<std::size_t>(scans_); }

    /// The instrument had room, and nothing was left of the plan.
    void note_idle() noexcept { ran_dry_ = true; }

    /// A survey scan has come, when so many of the scans planned after the last one were not yet requested.
    void note_survey(std::size_t planned, std::size_t unsent) noexcept {
        // Running dry costs far more than a scan that is dropped.
        constexpr float step_down = 0.1F;
        if (std::exchange(ran_dry_, false)) {
            if (planned > scans()) scans_ += 1;
        } else if (unsent > 0) {
            scans_ = std::max(least_, scans_ - step_down);
        }
    }

private:
    float least_;
    float scans_;
    bool ran_dry_ = false;
};

}  // namespace ionpilot
