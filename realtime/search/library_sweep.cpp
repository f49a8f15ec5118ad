#include "search/library_sweep.h"

#include <algorithm>

#include "base/random.h"

namespace ionpilot {

std::uint32_t offer_library_spectra(const LibrarySweep& sweep, const Spectrum& observed,
                                    Shortlist& shortlist) noexcept {
    constexpr std::size_t strongest_ions = 10;
    const PeptideIndex& index = sweep.index;
    const SpectralLibrary& library = *index.library();
    std::uint32_t candidates = 0;
    for (const LibrarySpectrum& spectrum : sweep.spectra) {
        if (spectrum.charge != sweep.charge) continue;
        const Peptide target = library.peptide(spectrum);
        const auto ions =
            library.ions(spectrum).first(std::min<std::size_t>(spectrum.ion_count, strongest_ions));
        const auto number = static_cast<FormId>(&spectrum - library.spectra().data());
        for (std::uint8_t order = 0; order < static_cast<std::uint8_t>(index.decoy_orders().count());
             ++order) {
            if ((spectrum.void_decoys << 1 >> order & 1) != 0) continue;
            ++candidates;
            const float cosine =
                library_cosine(index.decoy_orders().apply(order, target), ions, index.alphabet(), observed);
            if (cosine == 0) continue;
            const auto key = static_cast<std::int32_t>(cosine * 0x1p16F) * 256 +
                             static_cast<std::int32_t>(mix_bits(number * 8ULL + order) % 256);
            shortlist.offer({key, number, spectrum.mass, spectrum.protein_set, order, sweep.hypothesis});
        }
    }
    return candidates;
}

}  // namespace ionpilot
