#pragma once

#include "acquisition/acquisition_settings.h"
#include "base/request.h"

namespace ionpilot {

/// A method's MS1 request, but for its id.
[[nodiscard]] Request survey_pattern(const AcquisitionSettings& settings) noexcept;

/// A method's MS2 request, but for its id and its precursor.
[[nodiscard]] Request fragment_pattern(const AcquisitionSettings& settings) noexcept;

/// Roughly how long a scan takes when it uses all of its fill time. An unstated analyser counts as an
/// Orbitrap, the slowest.
[[nodiscard]] Seconds nominal_duration(const Detection& detection) noexcept;

}  // namespace ionpilot
