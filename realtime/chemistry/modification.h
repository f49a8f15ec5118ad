#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/units.h"

namespace ionpilot {

struct Modification {
    enum class Site : std::uint8_t {
        residue,
        peptide_n_term,
        peptide_c_term,
        protein_n_term,
        protein_c_term
    };

    std::string name;  ///< Unimod's name, or the signed mass when it was given as one.
    Mass mass = 0;
    Site site = Site::residue;
    std::string residues;  ///< The letters that can carry it; empty at an end means any.

    /// Takes "NAME@WHERE". NAME is a common Unimod name or a mass such as +15.9949. WHERE is residue
    /// letters ("STY"), an end ("N-term", "C-term", "Protein N-term", "Protein C-term"), or an end with
    /// letters ("N-term Q"). Throws InputError.
    [[nodiscard]] static Modification parse(std::string_view text);

    /// What `parse` turns into this modification.
    [[nodiscard]] std::string text() const;

    [[nodiscard]] bool fits(char letter) const noexcept;
    [[nodiscard]] bool is_phosphorylation() const noexcept;

    bool operator==(const Modification&) const = default;
};

}  // namespace ionpilot
