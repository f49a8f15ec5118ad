#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "confidence/q_values.h"

namespace ionpilot {

/// Q-values during a run, from counts of targets and decoys in a fixed number of score bins. Scores in one
/// bin count as equal. Neither memory nor time grows with the run. For one thread.
class LiveFdr {
public:
    static constexpr std::size_t bin_count = 2048;

    explicit LiveFdr(const FdrFormula& formula) noexcept : formula_(formula) {}

    void add(const Winner& winner) noexcept;
    /// One that was added.
    void remove(const Winner& winner) noexcept;

    /// Of a winner with this score, among all counted so far. See FdrFormula::rate for `expected_decoys`.
    [[nodiscard]] double q_value(float score, double expected_decoys) const noexcept;
    [[nodiscard]] std::uint64_t decoys() const noexcept { return total_.decoys; }

    /// Never falls as the score rises. A bin is 0.008 wide at a score of 0, 0.04 at ±10 and 0.4 at ±50, and
    /// the bins cover every finite score, so no kind of score needs its range declared.
    [[nodiscard]] static std::size_t bin_of(float score) noexcept;

private:
    struct Tally {
        std::uint32_t targets = 0;
        std::uint32_t decoys = 0;
    };

    FdrFormula formula_;
    std::array<Tally, bin_count> bins_{};
    Tally total_;
    std::size_t lowest_bin_ = bin_count;
};

}  // namespace ionpilot
