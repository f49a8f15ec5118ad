#pragma once

#include <string_view>
#include <vector>

#include "formats/recorded_scan.h"

namespace ionpilot {

/// The daemon refuses a scan with anything beyond these.
inline constexpr Mz max_stated_mz = 1e6;
inline constexpr RunTime max_stated_time_s = 1e9;

/// Brings a scan whose arrays are of equal length within the contracts of base/scan.h. Returns a warning, as
/// a literal, for each kind of thing that was lost or is lacking.
[[nodiscard]] std::vector<std::string_view> repair_scan(RecordedScan& scan);

}  // namespace ionpilot
