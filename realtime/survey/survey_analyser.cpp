#include "survey/survey_analyser.h"

#include <algorithm>

#include "survey/centroider.h"
#include "survey/envelope_finder.h"
#include "survey/isolation.h"
#include "survey/resolution.h"
#include "survey/strongest_peaks.h"
#include "survey/survey_history.h"

namespace ionpilot {

struct SurveyAnalyser::State {
    explicit State(const SurveySettings& settings)
        : tolerance_ppm(settings.tolerance_ppm),
          centroider(settings.max_peaks),
          strongest(settings.max_peaks),
          finder(settings.max_peaks, settings.max_envelopes()),
          history(settings.max_peaks, settings.max_envelopes()) {}

    /// At most `max_peaks`, all above zero.
    Peaks centroids_of(const Scan& scan) noexcept {
        if (scan.header.profile) return centroider.centroid(scan.peaks);
        if (is_mobility_frame(scan.peaks)) return centroider.merge_mobility(scan.peaks);
        return strongest.select(scan.peaks);
    }

    /// As a fraction of m/z.
    [[nodiscard]] float tolerance_of(Analyser analyser) const noexcept {
        constexpr double widest_ppm =
            50;  // Any wider would reach from one rung of the heaviest ladder to the next.
        const double ppm = analyser == Analyser::tof ? 2 * tolerance_ppm : tolerance_ppm;
        return static_cast<float>(std::clamp(ppm, 1.0, widest_ppm) * 1e-6);
    }

    double tolerance_ppm;
    Centroider centroider;
    StrongestPeaks strongest;
    EnvelopeFinder finder;
    SurveyHistory history;
};

SurveyAnalyser::SurveyAnalyser(const SurveySettings& settings)
    : state_(std::make_unique<State>(
          SurveySettings{.tolerance_ppm = settings.tolerance_ppm,
                         .max_peaks = std::clamp<std::size_t>(settings.max_peaks, 4, 65'000)})) {}

SurveyAnalyser::SurveyAnalyser(SurveyAnalyser&&) noexcept = default;
SurveyAnalyser& SurveyAnalyser::operator=(SurveyAnalyser&&) noexcept = default;
SurveyAnalyser::~SurveyAnalyser() = default;

std::span<const Envelope> SurveyAnalyser::analyse(const Scan& survey) noexcept {
    const ScanHeader& header = survey.header;
    const Peaks peaks = state_->centroids_of(survey);
    if (is_low_resolution(header, peaks)) return {};

    SurveyHistory& history = state_->history;
    const SurveyHistory::Recent recent = history.recent(header, header.range.centre());
    const auto preceding = recent.empty() ? std::span<const Envelope>{} : recent.front()->envelopes;
    const float tolerance = state_->tolerance_of(header.analyser);
    const auto envelopes = state_->finder.find(peaks, tolerance, preceding, history.envelope_room());
    history.add({.time_s = header.time_s,
                 .polarity = header.polarity,
                 .faims_volts = header.faims_volts,
                 .range = header.range,
                 .tolerance = tolerance,
                 .peaks = peaks,
                 .envelopes = envelopes});
    return envelopes;
}

float SurveyAnalyser::purity(const Envelope& envelope, MzRange window) const noexcept {
    const AnalysedSurvey* latest = state_->history.latest();
    return latest == nullptr ? 0 : isolation_purity(envelope, window, *latest, state_->finder.patterns());
}

PrecursorCalls SurveyAnalyser::call_precursors(const ScanHeader& ms2) const noexcept {
    if (ms2.precursors.empty()) return {};
    const Precursor& precursor = ms2.precursors.front();
    const Mz mz = precursor.mz > 0 ? precursor.mz : precursor.isolation.centre();
    return isolated_envelopes(precursor, state_->history.recent(ms2, mz), state_->finder.patterns());
}

void SurveyAnalyser::reset() noexcept {
    state_->history.clear();
}

}  // namespace ionpilot
