#pragma once

#include <algorithm>
#include <cstdint>

#include "search/match.h"

namespace ionpilot {

/// Picks, as they come, the matches that masses and retention are learned from. It goes by the E-value and
/// never asks whether a match is a decoy, so nothing learned from them can favour targets.
class ConfidentMatches {
public:
    /// The bar rises while few matches pass it, which holds the wrong ones to about a twentieth.
    [[nodiscard]] bool admit(const Match& match) noexcept {
        constexpr double highest_e_value = 0.01;
        constexpr double wrong_share = 0.05;
        const double passed = static_cast<double>(admitted_ + 1) / static_cast<double>(++seen_);
        const bool confident = match.e_value <= std::min(highest_e_value, wrong_share * passed);
        admitted_ += confident ? 1 : 0;
        return confident;
    }

private:
    std::uint64_t seen_ = 0;
    std::uint64_t admitted_ = 0;
};

}  // namespace ionpilot
