#pragma once

#include <memory>

#include "acquisition/strategy.h"

namespace ionpilot {

/// Wishes for an MS3 scan of tagged fragments after an MS2 scan that another strategy asked for: once its
/// peptide is identified, or else after every one.
[[nodiscard]] std::unique_ptr<Strategy> make_sps(const AcquisitionSettings& settings,
                                                 const Capabilities& instrument);

}  // namespace ionpilot
