#include "scoring/fragment_features.h"

#include <algorithm>
#include <string_view>

#include "chemistry/residue.h"

namespace ionpilot {
namespace {

constexpr auto length_classes_by_length = [] {
    constexpr std::array<std::size_t, fragment_rows::length_classes - 1> longest{1, 2,  3,  4,  5, 6,
                                                                                 8, 10, 12, 15, 19};
    std::array<std::uint8_t, max_peptide_length> classes{};
    for (std::size_t length = 0; length < classes.size(); ++length) {
        for (const std::size_t limit : longest) classes[length] += length > limit ? 1 : 0;
    }
    return classes;
}();

int basicity_of(unsigned basics) {
    return (basics != 0) + (basics > 1) + (basics > 1 && basics != 0x100);
}

}  // namespace

int fragment_rows::residue_index(char letter) noexcept {
    // Isoleucine is leucine to the index, so its place is free for the rare residues.
    constexpr std::string_view letters = "ACDEFGHKLMNPQRSTVWY";
    return static_cast<int>(std::min(letters.find(fold_isoleucine(letter)), letters.size()));
}

BondDescriber::BondDescriber(const Alphabet& alphabet) noexcept {
    for (std::size_t code = 1; code < alphabet.size(); ++code) {
        const Alphabet::Symbol& symbol = alphabet[static_cast<ResidueCode>(code)];
        const char letter = symbol.letter;
        const bool loses_phosphate = symbol.phosphorylated && (letter == 'S' || letter == 'T');
        traits_[code] = {.mass = symbol.mass,
                         .basics = static_cast<std::uint16_t>(letter == 'R' ? 0x100 : is_basic(letter)),
                         .index = static_cast<std::uint8_t>(fragment_rows::residue_index(letter)),
                         .losses = static_cast<std::uint8_t>(
                             loses_water(letter) | loses_ammonia(letter) << 1 | loses_phosphate << 2)};
    }
    traits_[0].index = fragment_rows::residues;
}

void BondDescriber::describe(const Peptide& peptide, Charge charge, Bonds& bonds) const noexcept {
    namespace rows = fragment_rows;
    const std::size_t length = peptide.size();
    std::array<std::uint8_t, max_peptide_length + 1> losses_from;
    losses_from[length] = 0;
    Mass total_mass = 0;
    unsigned total_basics = 0;
    for (std::size_t i = length; i-- > 0;) {
        const Traits& residue = traits_[peptide[i]];
        losses_from[i] = losses_from[i + 1] | residue.losses;
        total_mass += residue.mass;
        total_basics += residue.basics;
    }
    const int arginines = static_cast<int>(total_basics >> 8);
    const int mobility =
        (charge <= arginines + static_cast<int>(total_basics & 0xff)) + (charge <= arginines);
    const int charge_class = std::clamp(charge - 2, 0, rows::charge_classes - 1);
    const int lengths = charge_class * rows::length_classes;

    bonds.count = length - 1;
    Mass mass = 0;
    unsigned basics = 0;
    int losses = 0;
    int before = rows::residues;
    for (std::size_t bond = 0; bond < bonds.count; ++bond) {
        const Traits& left = traits_[peptide[bond]];
        mass += left.mass;
        basics += left.basics;
        losses |= left.losses;
        const int basicity = (charge_class * rows::basicities + basicity_of(basics)) * rows::basicities +
                             basicity_of(total_basics - basics);
        auto& row = bonds.rows[bond];
        row[0] = rows::left + mobility * rows::residues + left.index;
        row[1] = rows::right + traits_[peptide[bond + 1]].index;
        row[2] = rows::second_left + before;
        row[3] = rows::second_right + traits_[bond + 2 < length ? peptide[bond + 2] : 0].index;
        row[4] = rows::prefix_length + lengths + length_classes_by_length[bond + 1];
        row[5] = rows::suffix_length + lengths + length_classes_by_length[length - bond - 1];
        row[6] = rows::basicity + basicity;
        row[7] = rows::losses + 8 * losses + losses_from[bond + 1];
        bonds.prefix_mass[bond] = static_cast<float>(mass);
        bonds.suffix_mass[bond] = static_cast<float>(total_mass - mass);
        before = left.index;
    }
}

}  // namespace ionpilot
