#pragma once

#include <cstdint>
#include <span>

#include "library/spectral_library.h"
#include "scoring/spectrum.h"
#include "search/shortlist.h"

namespace ionpilot {

/// The first, rough scoring of library spectra and of their decoys, by the cosine of their strongest ions.
struct LibrarySweep {
    const PeptideIndex& index;
    std::span<const LibrarySpectrum> spectra;  ///< Of its library. Those of other charges are passed over.
    Charge charge = 0;
    std::uint8_t hypothesis = 0;
};

/// Returns how many candidates there were, decoys included.
std::uint32_t offer_library_spectra(const LibrarySweep& sweep, const Spectrum& observed,
                                    Shortlist& shortlist) noexcept;

}  // namespace ionpilot
