#include "quantitation/reporters.h"

#include <algorithm>

namespace ionpilot {

ReporterIntensities reporter_intensities(Peaks peaks, const ReporterSettings& settings) noexcept {
    ReporterIntensities intensities;
    for (const ReporterChannel& channel : reporter_channels(settings.tag)) {
        const Mz reach = settings.tolerance.at(channel.mz);
        auto i = static_cast<std::size_t>(std::ranges::lower_bound(peaks.mz, channel.mz - reach) -
                                          peaks.mz.begin());
        float highest = 0;
        for (; i < peaks.size() && peaks.mz[i] <= channel.mz + reach; ++i)
            highest = std::max(highest, peaks.intensity[i]);
        intensities.push_back(highest);
    }
    return intensities;
}

bool separates_channels(const ReporterSettings& settings) noexcept {
    const auto channels = reporter_channels(settings.tag);
    const auto overlap = [&](const ReporterChannel& lighter, const ReporterChannel& heavier) {
        return lighter.mz + settings.tolerance.at(lighter.mz) >=
               heavier.mz - settings.tolerance.at(heavier.mz);
    };
    return std::ranges::adjacent_find(channels, overlap) == channels.end();
}

}  // namespace ionpilot
