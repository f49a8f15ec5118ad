#pragma once

#include "acquisition/acquisition_settings.h"
#include "base/capabilities.h"
#include "base/request.h"
#include "base/scan.h"

namespace ionpilot {

/// A method's MS1 request, but for its id.
[[nodiscard]] Request survey_pattern(const AcquisitionSettings& settings) noexcept;

/// A method's MS2 request, but for its id and its precursor.
[[nodiscard]] Request fragment_pattern(const AcquisitionSettings& settings) noexcept;

/// Roughly how long a scan takes when it uses all of its fill time. An unstated analyser counts as an
/// Orbitrap, the slowest.
[[nodiscard]] Seconds nominal_duration(const Detection& detection) noexcept;

/// An ion is only there at the voltage and polarity at which it was seen, so `pattern` takes the survey's.
void follow_conditions_of(const ScanHeader& survey, const Capabilities& instrument,
                          Request& pattern) noexcept;

}  // namespace ionpilot
