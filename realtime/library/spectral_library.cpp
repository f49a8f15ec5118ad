#include "library/spectral_library.h"

#include <algorithm>
#include <cmath>

#include "library/peptide_ions.h"

namespace ionpilot {

std::span<const LibrarySpectrum> SpectralLibrary::between(FixedMass low, FixedMass high) const noexcept {
    const auto first = std::ranges::lower_bound(masses_, low);
    const auto end = std::upper_bound(first, masses_.end(), high);
    return {spectra_.begin() + (first - masses_.begin()), spectra_.begin() + (end - masses_.begin())};
}

Peptide SpectralLibrary::peptide(const LibrarySpectrum& spectrum) const noexcept {
    Peptide peptide;
    peptide.resize(spectrum.length);
    std::copy_n(&residues_[spectrum.first_residue], spectrum.length, peptide.begin());
    return peptide;
}

float library_cosine(const Peptide& peptide, std::span<const ObservedIon> ions, const Alphabet& alphabet,
                     const Spectrum& spectrum) noexcept {
    const PeptideIons places(peptide, alphabet);
    float product = 0;
    float library_squares = 0;
    for (const ObservedIon& ion : ions) {
        const auto mz = static_cast<float>(places.mz(ion.id));
        if (!spectrum.range().contains(mz)) continue;
        library_squares += ion.share() * ion.share();
        if (const std::optional<std::size_t> peak = spectrum.peak_at(mz))
            product += ion.share() * std::sqrt(spectrum.intensity()[*peak]);
    }
    if (product == 0) return 0;
    return std::min(1.0F, product / std::sqrt(library_squares * spectrum.total_intensity()));
}

}  // namespace ionpilot
