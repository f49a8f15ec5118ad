#include "acquisition/adaptive/trace_table.h"

#include <algorithm>
#include <numeric>

namespace ionpilot {
namespace {

constexpr Tolerance same_trace = Tolerance::ppm(12);

/// A weak precursor comes and goes from scan to scan.
constexpr Seconds longest_gap_s = 10;

}  // namespace

TraceTable::TraceTable(std::size_t capacity) : traces_(capacity), slots_(capacity), by_mz_(capacity, 0.04) {
    std::iota(slots_.begin(), slots_.end(), 0);
}

void TraceTable::advance(RunTime now) noexcept {
    if (now < next_sweep_s_) return;
    next_sweep_s_ = now + longest_gap_s / 5;
    for (std::size_t i = in_use_; i-- > 0;) {
        if (traces_[slots_[i]].last_seen_s + longest_gap_s >= now) continue;
        by_mz_.erase(slots_[i]);
        std::swap(slots_[i], slots_[--in_use_]);
    }
}

std::optional<std::uint32_t> TraceTable::follow(const Envelope& envelope, float faims_volts,
                                                RunTime now) noexcept {
    const Mz reach = same_trace.at(envelope.mono_mz);
    std::uint32_t found = 0;
    const bool known =
        by_mz_.any_of(envelope.mono_mz - reach, envelope.mono_mz + reach, [&](std::uint32_t slot) {
            found = slot;
            return traces_[slot].charge == envelope.charge && traces_[slot].faims_volts == faims_volts;
        });
    if (known) {
        add_sighting(traces_[found], envelope, now);
        return found;
    }
    if (in_use_ == slots_.size()) return std::nullopt;
    const std::uint32_t slot = slots_[in_use_++];
    const float intensity = envelope.intensity;
    traces_[slot] = {
        ++serial_, envelope.mono_mz, envelope.charge, faims_volts, now, intensity, intensity, intensity, 1};
    by_mz_.insert(slot, envelope.mono_mz);
    return slot;
}

void TraceTable::add_sighting(Trace& trace, const Envelope& envelope, RunTime now) noexcept {
    constexpr float clear_rise = 1.2F;
    constexpr float deep_valley = 2;
    trace.last_seen_s = now;
    trace.sightings = static_cast<std::uint8_t>(std::min(trace.sightings + 1, 255));
    trace.rising = envelope.intensity > clear_rise * trace.level;
    trace.level = (trace.level + envelope.intensity) / 2;
    trace.lowest_since = std::min(trace.lowest_since, trace.level);
    // Past a deep valley, another species of the same m/z is eluting.
    if (std::min(trace.highest, trace.level) > deep_valley * trace.lowest_since) {
        trace = {++serial_, trace.mono_mz,  trace.charge, trace.faims_volts, now, trace.level, 0,
                 0,         trace.sightings};
    }
    if (trace.level > trace.highest) trace.highest = trace.lowest_since = trace.level;
}

}  // namespace ionpilot
