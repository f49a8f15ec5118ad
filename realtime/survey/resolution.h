#pragma once

#include "base/scan.h"

namespace ionpilot {

/// Whether a scan's peaks are too wide, or too loosely placed, to show charges. The header decides when it
/// names an analyser or a high resolution, and otherwise the gaps between the centroids do.
[[nodiscard]] bool is_low_resolution(const ScanHeader& header, Peaks centroids) noexcept;

}  // namespace ionpilot
