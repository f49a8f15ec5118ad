#include "acquisition/dia/dia.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string_view>

#include "acquisition/dia/window_planner.h"
#include "acquisition/request_patterns.h"

namespace ionpilot {
namespace {

std::string_view dia_reason(const DiaSettings& dia) {
    if (!dia.listed.empty()) return "dia-list";
    if (dia.placement == WindowPlacement::dynamic) return "dia-dynamic";
    if (dia.staggered) return "dia-staggered";
    return dia.placement == WindowPlacement::variable ? "dia-variable" : "dia";
}

std::size_t windows_in_longest_cycle(const DiaSettings& dia) {
    return dia_window_count(dia) + (dia.staggered && dia.listed.empty() ? 1 : 0);
}

std::size_t surveys_in_longest_cycle(const DiaSettings& dia) {
    return dia.windows_per_survey ? 1 + (windows_in_longest_cycle(dia) - 1) / *dia.windows_per_survey : 1;
}

/// Every window that will be asked for, or where they move, the extremes.
std::vector<MzRange> windows_to_allow(const DiaSettings& dia) {
    WindowPlanner planner(dia);
    std::vector<MzRange> windows;
    for (int cycle = 0; cycle < (dia.staggered ? 2 : 1); ++cycle) {
        for (const MzRange window : planner.next_cycle()) windows.push_back(window);
    }
    if (!planner.follows_elution()) return windows;
    const Mz slack = dia.optimise_edges ? peptide_gap_spacing : 0;
    const WidthLimits limits = dia_width_limits(dia);
    for (const Mz width : {limits.narrowest - slack, limits.widest + slack}) {
        windows.push_back(
            MzRange::around(dia.range.centre(), std::min(width, dia.range.width()) + dia.overlap));
    }
    return windows;
}

class Dia final : public Strategy {
public:
    explicit Dia(const AcquisitionSettings& settings)
        : settings_(settings.dia),
          peak_width_s_(settings.peak_width_s),
          survey_pattern_(survey_pattern(settings)),
          window_pattern_(fragment_pattern(settings)),
          planner_(settings.dia) {}

    [[nodiscard]] std::size_t most_wishes() const noexcept override {
        return windows_in_longest_cycle(settings_) + surveys_in_longest_cycle(settings_);
    }

    [[nodiscard]] std::vector<Request> needs() const override {
        std::vector<Request> requests;
        for (const MzRange window : windows_to_allow(settings_))
            requests.push_back(wish_for(window).request());
        requests.push_back(survey_pattern_);
        return requests;
    }

    void on_survey(const Survey& survey, WishList& /*wishes*/) noexcept override {
        planner_.observe(survey.envelopes, survey.now, peak_width_s_);
    }

    void on_finding(const Finding& finding, WishList& /*wishes*/) noexcept override {
        const Identification& found = finding.identification;
        if (found.accepted && found.match && found.match->coelutes())
            planner_.observe_identified(found.match->precursor_mz);
    }

    void on_idle(WishList& wishes) noexcept override {
        const std::span<const MzRange> windows = planner_.next_cycle();
        const std::size_t per_survey = settings_.windows_per_survey.value_or(max_dia_windows + 1);
        for (std::size_t done = 1; done <= windows.size(); ++done) {
            wishes.propose(wish_for(windows[done - 1]));
            if (done % per_survey == 0 || done == windows.size()) {
                wishes.propose({&survey_pattern_, {}, {.reason = "survey"}});
            }
        }
    }

private:
    [[nodiscard]] Wish wish_for(MzRange window) const noexcept {
        return {&window_pattern_, window, {.reason = dia_reason(settings_)}};
    }

    DiaSettings settings_;
    Seconds peak_width_s_;
    Request survey_pattern_;
    Request window_pattern_;
    WindowPlanner planner_;
};

}  // namespace

std::vector<MzRange> dia_windows(const DiaSettings& settings) {
    WindowPlanner planner(settings);
    const std::span<const MzRange> cycle = planner.next_cycle();
    return {cycle.begin(), cycle.end()};
}

Seconds dia_cycle_time(const AcquisitionSettings& settings) noexcept {
    const Seconds survey_s = nominal_duration(settings.ms1);
    const Seconds windows_s =
        static_cast<double>(windows_in_longest_cycle(settings.dia)) * nominal_duration(settings.ms2);
    auto surveys = static_cast<double>(surveys_in_longest_cycle(settings.dia));
    if (const auto& between_surveys_s = settings.scheduler.cycle_time_s) {
        surveys = std::max(surveys, std::ceil(windows_s / (*between_surveys_s - survey_s)));
    }
    return windows_s + surveys * survey_s;
}

std::unique_ptr<Strategy> make_dia(const AcquisitionSettings& settings, const Capabilities& /*instrument*/) {
    return std::make_unique<Dia>(settings);
}

}  // namespace ionpilot
