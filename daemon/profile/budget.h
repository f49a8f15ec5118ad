#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "profile/profile.h"

namespace ionpilot {

/// A limit that a profile must keep: "round_trip.p99=2ms", "round_trip.p50=1.5x" of the echo, or "misses=0".
class Budget {
public:
    /// Throws InputError.
    explicit Budget(std::string_view text);

    /// Says how, if it is broken. One on a row that measured nothing is.
    [[nodiscard]] std::optional<std::string> broken_by(const Profile& profile) const;

private:
    std::string text_;
    std::string row_;
    double LatencyQuantiles::*quantile_ = nullptr;
    std::uint64_t Profile::*count_ = nullptr;
    double limit_ = 0;  ///< In microseconds, times the echo, or a count.
    bool relative_ = false;
};

}  // namespace ionpilot
