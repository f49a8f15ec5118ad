#pragma once

#include "base/scan.h"
#include "base/static_vector.h"
#include "chemistry/isobaric_tags.h"

namespace ionpilot {

struct ReporterSettings {
    IsobaricTag tag = IsobaricTag::none;
    Tolerance tolerance = Tolerance::ppm(20);

    bool operator==(const ReporterSettings&) const = default;
};

/// In the order of `reporter_channels`.
using ReporterIntensities = StaticVector<float, max_reporter_channels>;

/// For each channel, the highest point within tolerance, or 0. So the peaks may be profile or centroided.
[[nodiscard]] ReporterIntensities reporter_intensities(Peaks peaks,
                                                       const ReporterSettings& settings) noexcept;

/// Whether the tolerance is narrow enough that no peak can count for two channels.
[[nodiscard]] bool separates_channels(const ReporterSettings& settings) noexcept;

}  // namespace ionpilot
