#pragma once

#include <string_view>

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

}  // namespace ionpilot
