#pragma once

#include "base/units.h"
#include "survey/envelope.h"
#include "survey/survey_analyser.h"

namespace ionpilot {

struct FittedWindow {
    MzRange window;
    float purity = 0;
};

/// Of a window `width` wide over an envelope's strongest isotopes and one just wide enough for two of them,
/// that with more signal for its background. The envelope is of the analyser's latest scan.
[[nodiscard]] FittedWindow fit_window(const Envelope& envelope, const SurveyAnalyser& analyser, Mz width,
                                      Mz narrowest) noexcept;

}  // namespace ionpilot
