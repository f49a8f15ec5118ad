#include "chemistry/residue.h"

#include <array>

#include "chemistry/mass.h"

namespace ionpilot {
namespace {

constexpr Mass formula_mass(int carbon, int hydrogen, int nitrogen, int oxygen, int sulphur = 0) {
    return 12.0 * carbon + hydrogen_mass * hydrogen + 14.0030740048 * nitrogen + 15.99491461956 * oxygen +
           31.972071 * sulphur;
}

constexpr std::array<Mass, 256> residue_masses = [] {
    constexpr Mass selenium = 79.9165213;
    std::array<Mass, 256> masses{};
    masses['A'] = formula_mass(3, 5, 1, 1);
    masses['C'] = formula_mass(3, 5, 1, 1, 1);
    masses['D'] = formula_mass(4, 5, 1, 3);
    masses['E'] = formula_mass(5, 7, 1, 3);
    masses['F'] = formula_mass(9, 9, 1, 1);
    masses['G'] = formula_mass(2, 3, 1, 1);
    masses['H'] = formula_mass(6, 7, 3, 1);
    masses['I'] = masses['J'] = masses['L'] = formula_mass(6, 11, 1, 1);
    masses['K'] = formula_mass(6, 12, 2, 1);
    masses['M'] = formula_mass(5, 9, 1, 1, 1);
    masses['N'] = formula_mass(4, 6, 2, 2);
    masses['O'] = formula_mass(12, 19, 3, 2);
    masses['P'] = formula_mass(5, 7, 1, 1);
    masses['Q'] = formula_mass(5, 8, 2, 2);
    masses['R'] = formula_mass(6, 12, 4, 1);
    masses['S'] = formula_mass(3, 5, 1, 2);
    masses['T'] = formula_mass(4, 7, 1, 2);
    masses['U'] = formula_mass(3, 5, 1, 1) + selenium;
    masses['V'] = formula_mass(5, 9, 1, 1);
    masses['W'] = formula_mass(11, 10, 2, 1);
    masses['Y'] = formula_mass(9, 9, 1, 2);
    return masses;
}();

}  // namespace

Mass residue_mass(char letter) noexcept {
    return residue_masses[static_cast<unsigned char>(letter)];
}

Mass peptide_mass(std::string_view sequence) noexcept {
    Mass mass = water_mass;
    for (const char letter : sequence) mass += residue_mass(letter);
    return mass;
}

}  // namespace ionpilot
