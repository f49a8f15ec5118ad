#pragma once

#include <algorithm>

#include "base/units.h"

namespace ionpilot {

/// Makes a time that never goes back out of the times that events carry.
///
/// A scan is stamped when it starts and so arrives after later ticks: a small step back is ignored. A large
/// one means that the instrument's clock was reset or once gave nonsense. Waiting for it to catch up would
/// freeze every timeout, so `steady` carries on from where it stood.
class RunClock {
public:
    void observe(RunTime time_s) noexcept {
        if (time_s < instrument_ - longest_lag_s) {
            steady_offset_ += instrument_ - time_s;
            instrument_ = time_s;
        }
        instrument_ = std::max(instrument_, std::min(time_s, latest_s));
    }

    /// For durations.
    [[nodiscard]] RunTime steady() const noexcept { return instrument_ + steady_offset_; }
    /// For records.
    [[nodiscard]] RunTime instrument() const noexcept { return instrument_; }

private:
    static constexpr Seconds longest_lag_s = 10;
    static constexpr RunTime latest_s = 1e10;  ///< Beyond it, sums would lose their fractions of a second.

    RunTime instrument_ = 0;
    Seconds steady_offset_ = 0;
};

}  // namespace ionpilot
