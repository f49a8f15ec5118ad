#pragma once

#include <string>
#include <vector>

#include "base/scan.h"

namespace ionpilot {

/// A scan that owns its id and its peaks.
struct RecordedScan {
    ScanHeader header;
    std::string id;
    std::vector<Mz> mz;
    std::vector<float> intensity;

    /// Valid until this object changes.
    [[nodiscard]] Scan view() const noexcept;
};

}  // namespace ionpilot
