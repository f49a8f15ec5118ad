#pragma once

#include <memory>
#include <vector>

#include "acquisition/strategy.h"

namespace ionpilot {

/// Windows that tile the range from its low end, each then widened by the overlap. Where the width does not
/// divide the range the last is narrower, or takes in a sliver that would be too thin to isolate.
[[nodiscard]] std::vector<MzRange> dia_windows(const DiaSettings& settings);

/// Wishes for those windows in turn, again and again, with survey scans between them.
[[nodiscard]] std::unique_ptr<Strategy> make_dia(const AcquisitionSettings& settings,
                                                 const Capabilities& instrument);

}  // namespace ionpilot
