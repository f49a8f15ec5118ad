#pragma once

#include <memory>

#include "acquisition/strategy.h"

namespace ionpilot {

/// When a cleavable cross-linker breaks, each peptide shows as two peaks that differ by the linker's two
/// stubs. This follows each such peak with an MS3 scan. It wants nothing of an instrument that cannot run
/// one.
[[nodiscard]] std::unique_ptr<Strategy> make_doublets(const AcquisitionSettings& settings,
                                                      const Capabilities& instrument);

}  // namespace ionpilot
