#pragma once

#include <span>
#include <string>
#include <string_view>

#include "base/units.h"
#include "chemistry/modification.h"

namespace ionpilot {

struct Peptidoform {
    std::string sequence;  ///< Without modifications.
    Mass mass = 0;
    Charge charge = 0;  ///< 0 if none is written.
};

/// Reads the common part of ProForma 2.0, as in "[Acetyl]-PEM[Oxidation]S[+79.966]C[UNIMOD:4]K-[Amidated]/2".
/// Each of `fixed_mods` is added at the residues and peptide ends that fit it and have nothing written.
/// Throws InputError.
[[nodiscard]] Peptidoform parse_proforma(std::string_view text,
                                         std::span<const Modification> fixed_mods = {});

}  // namespace ionpilot
