#pragma once

#include "base/precursor_call.h"
#include "base/scan.h"
#include "survey/envelope.h"
#include "survey/pattern_table.h"
#include "survey/survey_history.h"

namespace ionpilot {

/// The share, 0 to 1, of a survey's intensity inside `window` that is the envelope's own.
[[nodiscard]] float isolation_purity(const Envelope& envelope, MzRange window, const AnalysedSurvey& survey,
                                     const PatternTable& patterns) noexcept;

/// The envelopes that the newest survey shows in a precursor's window. The older ones are asked only for the
/// targeted envelope, which may have faded since the scan that it was picked from.
[[nodiscard]] PrecursorCalls isolated_envelopes(const Precursor& precursor,
                                                const SurveyHistory::Recent& surveys,
                                                const PatternTable& patterns) noexcept;

}  // namespace ionpilot
