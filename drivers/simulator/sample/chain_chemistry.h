#pragma once

#include <cstddef>

#include "simulator/sample/analyte.h"
#include "simulator/sample/sample_settings.h"

namespace ionpilot::simulator {

/// With its modifications but without a linker.
[[nodiscard]] Mass mass_at(const Chain& chain, std::size_t position, IsobaricTag tag);
[[nodiscard]] Mass chain_mass(const Chain& chain, IsobaricTag tag);
[[nodiscard]] int tags_at(const Chain& chain, std::size_t position, IsobaricTag tag);

struct LinkerMasses {
    Mass whole = 0;
    /// What a cleavable linker leaves on a peptide when it breaks on either side; 0 if it does not break.
    Mass short_stub = 0;
    Mass long_stub = 0;
};

[[nodiscard]] LinkerMasses linker_masses(CrossLinker linker);

}  // namespace ionpilot::simulator
