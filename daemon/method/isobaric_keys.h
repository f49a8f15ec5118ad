#pragma once

#include <vector>

#include "method/contradictions.h"
#include "method/keys.h"

namespace ionpilot {

[[nodiscard]] std::vector<MethodKey> sps_keys(SpsSettings& to);
[[nodiscard]] std::vector<MethodKey> reporter_keys(ReporterSettings& to);

/// Adds what is at odds among those keys, or between them and the search's modifications.
void check_isobaric(const Method& method, std::vector<Contradiction>& found);

/// Turns the default method into the built-in `tmt-sps`.
void set_up_tmt_sps(Method& method);

}  // namespace ionpilot
