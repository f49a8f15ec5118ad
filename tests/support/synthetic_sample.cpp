#include "support/synthetic_sample.h"

#include <algorithm>
#include <string_view>

#include <fmt/format.h>

#include "base/random.h"
#include "chemistry/mass.h"
#include "chemistry/residue.h"

namespace ionpilot::test {
namespace {

std::string random_tryptic_peptide(Random& random) {
    constexpr std::string_view inner_letters = "ADEFGHLNQSTVWY";
    std::string sequence(9 + random.below(8), ' ');
    for (char& letter : sequence) letter = inner_letters[random.below(inner_letters.size())];
    return sequence + "KR"[random.below(2)];
}

std::vector<Mz> ion_ladder(std::string_view sequence) {
    std::vector<Mz> mz;
    for (std::size_t bond = 1; bond < sequence.size(); ++bond) {
        mz.push_back(mz_of(peptide_mass(sequence.substr(0, bond)) - water_mass, 1));
        mz.push_back(mz_of(peptide_mass(sequence.substr(bond)), 1));
    }
    std::ranges::sort(mz);
    return mz;
}

}  // namespace

SyntheticSample::SyntheticSample(std::uint64_t seed, std::size_t protein_count) {
    Random random(seed);
    for (std::size_t protein = 1; protein <= protein_count; ++protein) {
        const std::string accession = fmt::format("P{}", protein);
        fasta += fmt::format(">{} Protein number {}\n", accession, protein);
        for (std::size_t i = 0; i < peptides_per_protein; ++i) {
            const std::string sequence = random_tryptic_peptide(random);
            fasta += sequence + '\n';
            spectra.push_back({sequence, accession, mz_of(peptide_mass(sequence), 2), ion_ladder(sequence)});
        }
    }
}

std::string to_mgf(std::span<const SyntheticSpectrum> spectra) {
    std::string text;
    int time_s = 0;
    for (const SyntheticSpectrum& spectrum : spectra) {
        text += fmt::format("BEGIN IONS\nTITLE={}\nRTINSECONDS={}\nPEPMASS={:.5f}\nCHARGE=2+\n",
                            spectrum.sequence, ++time_s, spectrum.precursor_mz);
        for (const Mz mz : spectrum.mz) text += fmt::format("{:.5f} 1000\n", mz);
        text += "END IONS\n";
    }
    return text;
}

}  // namespace ionpilot::test
