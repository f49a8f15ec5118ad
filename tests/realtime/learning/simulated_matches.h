#pragma once

#include <cmath>
#include <numbers>
#include <string>
#include <string_view>

#include "base/random.h"
#include "search/match.h"
#include "support/index_in_memory.h"

namespace ionpilot::test {

inline double standard_normal(Random& random) {
    const double radius = std::sqrt(-2 * std::log(1 - random.uniform()));
    return radius * std::cos(2 * std::numbers::pi * random.uniform());
}

/// For its alphabet and its one decoy a target.
inline const PeptideIndex& small_index() {
    static const IndexInMemory index(random_proteins(1, 2));
    return *index;
}

inline std::string random_sequence(Random& random) {
    constexpr std::string_view letters = "ADEFGHILNPQSTVWY";
    std::string sequence(8 + random.below(10), ' ');
    for (char& letter : sequence) letter = letters[random.below(letters.size())];
    return sequence + "KR"[random.below(2)];
}

inline Match match_of(std::string_view proforma, double e_value) {
    const Alphabet& alphabet = small_index().alphabet();
    const Peptide peptide = alphabet.parse(proforma);
    Match match{.peptide = peptide,
                .sequence_key = alphabet.sequence_key(peptide),
                .peptide_mass = alphabet.mass(peptide),
                .e_value = e_value};
    match.features[Feature::significance] = static_cast<float>(-std::log(e_value));
    return match;
}

}  // namespace ionpilot::test
