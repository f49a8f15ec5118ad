#include "survey/survey_history.h"

#include <algorithm>
#include <cmath>

namespace ionpilot {
namespace {

/// What either scan leaves unstated is no reason to part them.
bool saw_same_ions(const AnalysedSurvey& survey, const ScanHeader& scan) noexcept {
    constexpr float same_voltage = 0.25F;
    const bool other_voltage = survey.faims_volts && scan.faims_volts &&
                               std::abs(*survey.faims_volts - *scan.faims_volts) > same_voltage;
    const bool other_polarity = survey.polarity != Polarity::unknown && scan.polarity != Polarity::unknown &&
                                survey.polarity != scan.polarity;
    return !other_voltage && !other_polarity &&
           std::abs(scan.time_s - survey.time_s) <= SurveyHistory::greatest_age;
}

}  // namespace

SurveyHistory::SurveyHistory(std::size_t max_peaks, std::size_t max_envelopes) : slots_(depth + 1) {
    for (Slot& slot : slots_) {
        slot.mz.resize(max_peaks);
        slot.intensity.resize(max_peaks);
        slot.envelopes.resize(max_envelopes);
    }
}

void SurveyHistory::add(const AnalysedSurvey& survey) noexcept {
    Slot& slot = slots_[added_++ % slots_.size()];
    std::copy(survey.peaks.mz.begin(), survey.peaks.mz.end(), slot.mz.begin());
    std::copy(survey.peaks.intensity.begin(), survey.peaks.intensity.end(), slot.intensity.begin());
    slot.survey = survey;
    slot.survey.peaks = {{slot.mz.data(), survey.peaks.size()}, {slot.intensity.data(), survey.peaks.size()}};
}

SurveyHistory::Recent SurveyHistory::recent(const ScanHeader& scan, Mz mz) const noexcept {
    Recent surveys;
    for (std::size_t age = 0; age < std::min(added_, depth) && !surveys.full(); ++age) {
        const AnalysedSurvey& survey = at_age(age);
        const bool in_range = mz <= 0 || survey.range.empty() || survey.range.contains(mz);
        if (in_range && saw_same_ions(survey, scan)) surveys.push_back(&survey);
    }
    return surveys;
}

}  // namespace ionpilot
