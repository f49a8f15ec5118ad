#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/units.h"
#include "chemistry/modification.h"

namespace ionpilot {

struct PlacedModification {
    static constexpr int n_terminus = -1;

    int position =
        0;  ///< Of its residue, from 0; or `n_terminus`; or the peptide's length, for the C-terminus.
    std::string name;  ///< As in a Modification: Unimod's name, or else the signed mass.
    Mass mass = 0;

    [[nodiscard]] bool is_phosphorylation() const { return Modification{.mass = mass}.is_phosphorylation(); }

    bool operator==(const PlacedModification&) const = default;
};

/// One target spectrum of a spectral library, whatever its format.
struct LibraryEntry {
    std::string sequence;  ///< Capital letters that each have a mass.
    /// All of them, Carbamidomethyl included, by rising position and at most one for each.
    std::vector<PlacedModification> modifications;
    Charge charge = 0;                ///< Positive.
    std::optional<double> retention;  ///< In whatever unit the library uses throughout.
    std::vector<std::string> proteins;
    // Finite and positive, by rising m/z.
    std::vector<Mz> mz;
    std::vector<float> intensity;

    bool operator==(const LibraryEntry&) const = default;
};

}  // namespace ionpilot
