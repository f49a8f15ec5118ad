#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "acquisition/agenda.h"
#include "acquisition/dynamic_exclusion.h"
#include "base/static_vector.h"

namespace ionpilot {

/// What the scheduler keeps apart for each FAIMS voltage, since each shows other ions. A method with several
/// voltages has strategies, wishes and exclusion for each. Any other has one set of strategies, and on a
/// recording an exclusion list for each voltage that turns up.
/// One thread at a time; only the constructor allocates.
class FaimsChannels {
public:
    FaimsChannels(const AcquisitionSettings& settings, const Capabilities& instrument,
                  const PeptideIndex* index);

    [[nodiscard]] bool cycles() const noexcept { return agendas_.size() > 1; }
    [[nodiscard]] std::size_t size() const noexcept { return exclusions_.size(); }

    /// The channel of a scan; empty if the method cycles through other voltages than the scan's.
    /// A recording's voltages beyond `max_faims_voltages` share the channel of the nearest.
    [[nodiscard]] std::optional<std::size_t> channel_for(std::optional<float> volts) noexcept;

    /// Only for a method that cycles.
    [[nodiscard]] float volts(std::size_t channel) const noexcept { return volts_[channel]; }
    [[nodiscard]] Agenda& agenda(std::size_t channel) noexcept { return agendas_[cycles() ? channel : 0]; }
    [[nodiscard]] DynamicExclusion& exclusion(std::size_t channel) noexcept { return exclusions_[channel]; }

    void advance(RunTime now) noexcept;
    /// Adds the counts of dropped wishes and evicted exclusions.
    void report(AcquisitionCounters& counters) const noexcept;

private:
    bool executes_;
    StaticVector<float, max_faims_voltages> volts_;
    std::vector<Agenda> agendas_;
    std::vector<DynamicExclusion> exclusions_;
};

}  // namespace ionpilot
