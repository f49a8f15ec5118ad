#pragma once

#include <array>
#include <cstdint>

#include "chemistry/alphabet.h"

namespace ionpilot {

/// The rows of a fragment model's weight table. Each bond takes one row from each group.
namespace fragment_rows {

inline constexpr int residues = 20;
inline constexpr int mobilities = 3;      ///< Mobile, partly mobile, held by arginines.
inline constexpr int charge_classes = 3;  ///< Up to 2, 3, 4 and more.
inline constexpr int length_classes = 12;
inline constexpr int basicities = 4;  ///< No basic residue, one K or H, one R, several.

inline constexpr int left = 0;  ///< By mobility and the residue before the bond.
inline constexpr int right = left + mobilities * residues;
inline constexpr int second_left = right + residues;  ///< One more than the residues, for "none".
inline constexpr int second_right = second_left + residues + 1;
inline constexpr int prefix_length = second_right + residues + 1;  ///< By charge class and length class.
inline constexpr int suffix_length = prefix_length + charge_classes * length_classes;
/// By charge class, the prefix's basicity and the suffix's.
inline constexpr int basicity = suffix_length + charge_classes * length_classes;
inline constexpr int fitted = basicity + charge_classes * basicities * basicities;
/// Rules, not weights: by the losses that the prefix can suffer and those that the suffix can.
inline constexpr int losses = fitted;
inline constexpr int count = losses + 8 * 8;

inline constexpr int groups = 8;

/// A letter's place among the `residues`.
[[nodiscard]] int residue_index(char letter) noexcept;

}  // namespace fragment_rows

/// A peptide's bonds as a fragment model sees them. Bond i follows residue i.
struct Bonds {
    static constexpr std::size_t capacity = max_peptide_length - 1;

    std::size_t count = 0;
    std::array<std::array<std::uint16_t, fragment_rows::groups>, capacity> rows;
    std::array<float, capacity> prefix_mass;  ///< Of the residues alone.
    std::array<float, capacity> suffix_mass;
};

/// Describes the peptides of one alphabet.
class BondDescriber {
public:
    explicit BondDescriber(const Alphabet& alphabet) noexcept;

    /// The peptide has at least two residues.
    void describe(const Peptide& peptide, Charge charge, Bonds& bonds) const noexcept;

private:
    struct Traits {
        Mass mass = 0;
        std::uint16_t basics = 0;  ///< Counts K and H in the low byte and R in the high one.
        std::uint8_t index = 0;
        std::uint8_t losses = 0;  ///< Bit n - 1 allows NeutralLoss n.
    };

    std::array<Traits, 256> traits_{};
};

}  // namespace ionpilot
