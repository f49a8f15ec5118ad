#include "acquisition/faims_channels.h"

#include <algorithm>
#include <cmath>

namespace ionpilot {

FaimsChannels::FaimsChannels(const AcquisitionSettings& settings, const Capabilities& instrument,
                             const PeptideIndex* index)
    : executes_(instrument.executes_requests) {
    if (settings.faims_volts.size() > 1) {
        volts_ = settings.faims_volts;
        AcquisitionSettings at_one_voltage = settings;
        for (const float volts : volts_) {
            at_one_voltage.faims_volts = {volts};
            agendas_.emplace_back(at_one_voltage, instrument, index);
        }
    } else {
        agendas_.emplace_back(settings, instrument, index);
    }
    const std::size_t channels = cycles() || executes_ ? agendas_.size() : max_faims_voltages;
    while (exclusions_.size() < channels) exclusions_.emplace_back(settings.exclusion);
}

std::optional<std::size_t> FaimsChannels::channel_for(std::optional<float> volts) noexcept {
    constexpr float readback_error_volts = 0.5F;
    if (!volts) return cycles() && executes_ ? std::nullopt : std::optional<std::size_t>(0);
    const auto distance = [&](float known) { return std::abs(known - *volts); };
    const float* const nearest = std::ranges::min_element(volts_, {}, distance);
    if (nearest == volts_.end() || distance(*nearest) > readback_error_volts) {
        if (cycles()) return std::nullopt;
        if (volts_.size() < size()) {
            volts_.push_back(*volts);
            return volts_.size() - 1;
        }
    }
    return static_cast<std::size_t>(nearest - volts_.begin());
}

void FaimsChannels::advance(RunTime now) noexcept {
    for (DynamicExclusion& exclusion : exclusions_) exclusion.advance(now);
}

void FaimsChannels::report(AcquisitionCounters& counters) const noexcept {
    for (const Agenda& agenda : agendas_) agenda.report(counters);
    for (const DynamicExclusion& exclusion : exclusions_) counters.exclusions_evicted += exclusion.evicted();
}

}  // namespace ionpilot
