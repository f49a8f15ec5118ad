#include "acquisition/request_patterns.h"

#include <algorithm>
#include <cstdint>

namespace ionpilot {
namespace {

Request pattern_at_level(std::uint8_t level, Detection detection, const AcquisitionSettings& settings) {
    if (detection.analyser == Analyser::ion_trap) detection.resolution = 0;
    return {.level = level,
            .polarity = settings.polarity,
            .faims_volts =
                settings.faims_volts.empty() ? std::nullopt : std::optional(settings.faims_volts.front()),
            .detection = detection};
}

double nominal_detection_ms(const Detection& detection) {
    constexpr double trap_scan_ms = 35;
    constexpr double transient_ms_at_120k = 256;
    if (detection.analyser == Analyser::ion_trap) return trap_scan_ms;
    if (detection.analyser == Analyser::tof) return 0;
    return transient_ms_at_120k * detection.resolution / 120'000;
}

}  // namespace

Request survey_pattern(const AcquisitionSettings& settings) noexcept {
    return pattern_at_level(1, settings.ms1, settings);
}

Request fragment_pattern(const AcquisitionSettings& settings) noexcept {
    Request pattern = pattern_at_level(2, settings.ms2, settings);
    pattern.fragmentation = settings.fragmentation;
    if (!uses_collisions(pattern.fragmentation.activation)) pattern.fragmentation.energies.clear();
    return pattern;
}

void follow_conditions_of(const ScanHeader& survey, const Capabilities& instrument,
                          Request& pattern) noexcept {
    if (survey.polarity != Polarity::unknown) pattern.polarity = survey.polarity;
    if (survey.faims_volts && (instrument.faims || !instrument.executes_requests))
        pattern.faims_volts = survey.faims_volts;
}

Seconds nominal_duration(const Detection& detection) noexcept {
    constexpr double overhead_ms = 9;
    return (std::max<double>(nominal_detection_ms(detection), detection.max_fill_ms) + overhead_ms) / 1000;
}

}  // namespace ionpilot
