#pragma once

#include <cstdint>
#include <string_view>

#include "base/random.h"
#include "base/units.h"

namespace ionpilot {

/// The letters that have one mass. B, X and Z do not, so peptides that hold them are not searched.
inline constexpr std::string_view residue_letters = "ACDEFGHIKLMNPQRSTVWYUOJ";

/// The mass of an unmodified residue within a chain, or 0 for a letter that has none.
[[nodiscard]] Mass residue_mass(char letter) noexcept;

/// The neutral mass of an unmodified peptide.
[[nodiscard]] Mass peptide_mass(std::string_view sequence) noexcept;

[[nodiscard]] constexpr bool is_basic(char letter) noexcept {
    return letter == 'K' || letter == 'R' || letter == 'H';
}

[[nodiscard]] constexpr bool loses_water(char letter) noexcept {
    return letter == 'S' || letter == 'T' || letter == 'D' || letter == 'E';
}

[[nodiscard]] constexpr bool loses_ammonia(char letter) noexcept {
    return letter == 'K' || letter == 'R' || letter == 'N' || letter == 'Q';
}

/// Leucine for the letters that share its mass.
[[nodiscard]] constexpr char fold_isoleucine(char letter) noexcept {
    return letter == 'I' || letter == 'J' ? 'L' : letter;
}

/// A hash of a sequence in which I is the same as L.
class SequenceHash {
public:
    constexpr void add(char letter) noexcept {
        state_ = state_ * 0x9e3779b97f4a7c15 + static_cast<std::uint64_t>(fold_isoleucine(letter));
    }
    [[nodiscard]] constexpr std::uint64_t value() const noexcept { return mix_bits(state_); }

private:
    std::uint64_t state_ = 0;
};

}  // namespace ionpilot
