#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "base/units.h"

namespace ionpilot {

struct Agreement {
    double value = 0;
    RunTime time_s = 0;  ///< The mean of its observations'.
};

/// The value on which recent observations agree, when many of them may be coincidences. Allocates nothing.
class Consensus {
public:
    /// Observations agree when they lie within `width` of each other.
    explicit Consensus(double width) noexcept : width_(width) {}

    /// Only the latest 64 are kept.
    void observe(double value, RunTime time_s) noexcept;

    /// The median of the largest group that agrees, among the observations of the last five minutes.
    /// Empty unless that group has six, and two fifths of them all.
    [[nodiscard]] std::optional<Agreement> at(RunTime now) const noexcept;

private:
    struct Observation {
        double value = 0;
        RunTime time_s = 0;
    };
    static constexpr std::size_t capacity = 64;

    double width_;
    std::array<Observation, capacity> ring_{};
    std::size_t count_ = 0;
};

}  // namespace ionpilot
