#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/units.h"

namespace ionpilot::test {

/// A peptide's 2+ precursor and a clean ladder of its b and y ions, all of one intensity.
struct SyntheticSpectrum {
    std::string sequence;
    std::string accession;
    Mz precursor_mz = 0;
    std::vector<Mz> mz;
};

/// Random proteins made of tryptic peptides without C, M, I or P, and a spectrum for each peptide.
struct SyntheticSample {
    static constexpr std::size_t peptides_per_protein = 10;

    SyntheticSample(std::uint64_t seed, std::size_t protein_count);

    std::string fasta;
    std::vector<SyntheticSpectrum> spectra;
};

/// One spectrum a second, each titled with its sequence.
[[nodiscard]] std::string to_mgf(std::span<const SyntheticSpectrum> spectra);

}  // namespace ionpilot::test
