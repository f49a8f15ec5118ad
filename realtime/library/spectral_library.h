#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "index/index_layout.h"
#include "scoring/ion_matching.h"

namespace ionpilot {

/// One peptide at one charge. Its peaks are held as the ions that they are, not by m/z. A decoy spectrum is
/// those same ions of the decoy peptide, so it takes no room, and a library from an ion trap serves an
/// Orbitrap.
struct LibrarySpectrum {
    FixedMass mass = 0;  ///< Of the residues.
    std::uint32_t protein_set = 0;
    std::uint32_t first_residue = 0;
    std::uint32_t first_ion = 0;
    std::uint8_t length = 0;
    std::uint8_t ion_count = 0;
    std::uint8_t charge = 0;
    std::uint8_t void_decoys = 0;  ///< As in a FormTag.
    /// Its retention time, on the scale of RetentionModel's hydrophobicity.
    std::optional<float> hydrophobicity;
};

/// Library spectra in order of mass, in the alphabet and with the proteins of one index. Read-only, so any
/// number of threads may share one.
class SpectralLibrary {
public:
    [[nodiscard]] std::span<const LibrarySpectrum> spectra() const noexcept { return spectra_; }
    /// Those whose residues weigh from `low` to `high`.
    [[nodiscard]] std::span<const LibrarySpectrum> between(FixedMass low, FixedMass high) const noexcept;

    [[nodiscard]] Peptide peptide(const LibrarySpectrum& spectrum) const noexcept;
    /// The strongest first.
    [[nodiscard]] std::span<const ObservedIon> ions(const LibrarySpectrum& spectrum) const noexcept {
        return std::span(ions_).subspan(spectrum.first_ion, spectrum.ion_count);
    }

private:
    friend class LibraryBuilder;

    std::vector<FixedMass> masses_;  ///< Of the spectra, where a search finds them in few cache lines.
    std::vector<LibrarySpectrum> spectra_;
    std::vector<ResidueCode> residues_;
    std::vector<ObservedIon> ions_;
};

/// Between the square roots of a spectrum's intensities and of these ions' of a peptide.
[[nodiscard]] float library_cosine(const Peptide& peptide, std::span<const ObservedIon> ions,
                                   const Alphabet& alphabet, const Spectrum& spectrum) noexcept;

}  // namespace ionpilot
