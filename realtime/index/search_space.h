#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "chemistry/enzyme.h"
#include "chemistry/modification.h"

namespace ionpilot {

/// Each value is the number of ends that a peptide may have which the enzyme does not explain.
enum class Specificity : std::uint8_t { full = 0, semi = 1, none = 2 };
enum class DecoyKind : std::uint8_t { reversed, shuffled };

inline constexpr int min_peptide_length = 5;
inline constexpr int max_decoys_per_target = 4;
inline constexpr int max_mods_per_peptide = 8;
inline constexpr Mass max_peptide_mass = 12'000;

/// Everything but the proteins that decides what an index holds.
struct SearchSpace {
    Enzyme enzyme = Enzyme::parse("trypsin");
    Specificity specificity = Specificity::full;
    int missed_cleavages = 2;
    int min_length = 7;
    int max_length = 50;
    Mass min_mass = 500;
    Mass max_mass = 5000;
    bool clip_methionine = true;  ///< Also digest each protein without its initial methionine.
    std::vector<Modification> fixed_mods{Modification::parse("Carbamidomethyl@C")};
    std::vector<Modification> variable_mods{Modification::parse("Oxidation@M")};
    int max_variable_mods = 3;
    DecoyKind decoys = DecoyKind::reversed;  ///< Of the first decoy; further ones are always shuffled.
    int decoys_per_target = 1;

    /// Equal for two spaces exactly when they give the same index.
    [[nodiscard]] std::string fingerprint() const;

    bool operator==(const SearchSpace&) const = default;
};

}  // namespace ionpilot
