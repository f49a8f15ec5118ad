#pragma once

#include <cstddef>
#include <deque>
#include <optional>

#include "base/units.h"

namespace ionpilot {

/// Counts the times that the ion current falls away and soon comes back, as when a spray sputters.
class DropOuts {
public:
    /// The current of each round of `scans` survey scans in turn.
    void add(RunTime time_s, double current, std::size_t scans);

    [[nodiscard]] std::size_t count() const noexcept { return count_; }
    [[nodiscard]] std::size_t scans() const noexcept { return scans_; }

private:
    struct Fall {
        RunTime since_s = 0;
        std::size_t scans = 0;
    };

    std::deque<double> usual_;
    std::optional<Fall> fall_;
    std::size_t count_ = 0;
    std::size_t scans_ = 0;
};

}  // namespace ionpilot
