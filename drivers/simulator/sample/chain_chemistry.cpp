#include "simulator/sample/chain_chemistry.h"

#include <array>

#include "chemistry/mass.h"
#include "chemistry/residue.h"

namespace ionpilot::simulator {

int tags_at(const Chain& chain, std::size_t position, IsobaricTag tag) {
    if (tag == IsobaricTag::none) return 0;
    const bool free_lysine = chain.sequence[position] == 'K' && chain.linked != static_cast<int>(position);
    return (position == 0 ? 1 : 0) + (free_lysine ? 1 : 0);
}

Mass mass_at(const Chain& chain, std::size_t position, IsobaricTag tag) {
    const char letter = chain.sequence[position];
    Mass mass = residue_mass(letter) + tags_at(chain, position, tag) * tag_mass(tag);
    if (letter == 'C') mass += 57.021464;
    if (chain.oxidised == static_cast<int>(position)) mass += 15.994915;
    if (chain.phosphorylated == static_cast<int>(position)) mass += phosphoric_acid_mass - water_mass;
    return mass;
}

Mass chain_mass(const Chain& chain, IsobaricTag tag) {
    Mass mass = water_mass;
    for (std::size_t position = 0; position < chain.sequence.size(); ++position)
        mass += mass_at(chain, position, tag);
    return mass;
}

LinkerMasses linker_masses(CrossLinker linker) {
    constexpr std::array<LinkerMasses, 4> masses{
        {{}, {138.068080}, {158.003765, 54.010565, 85.982635}, {196.084792, 85.052764, 111.032028}}};
    return masses.at(static_cast<std::size_t>(linker));
}

}  // namespace ionpilot::simulator
