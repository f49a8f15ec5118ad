#include "support/drawn_spectrum.h"

namespace ionpilot::test {

DrawnSpectrum::DrawnSpectrum(const Alphabet& alphabet, const Peptide& peptide, Charge charge)
    : random_(alphabet.sequence_key(peptide)) {
    const Mz mz = mz_of(alphabet.mass(peptide), charge);
    header.precursors.push_back({mz, charge, MzRange::around(mz, 1.4)});
}

DrawnSpectrum& DrawnSpectrum::peak(Mz mz, float intensity) {
    peaks_[mz] += intensity;
    return *this;
}

DrawnSpectrum& DrawnSpectrum::ladder(const Alphabet& alphabet, const Peptide& peptide,
                                     std::initializer_list<IonChannel> channels, Mz jitter) {
    Mass prefix = 0;
    for (std::size_t bond = 0; bond + 1 < peptide.size(); ++bond) {
        prefix += alphabet[peptide[bond]].mass;
        const Mass suffix = alphabet.mass(peptide) - water_mass - prefix;
        for (const IonChannel& channel : channels) {
            const Mz mz =
                channel.mz(channel.holds_n_terminus() ? prefix : suffix) + random_.uniform(-jitter, jitter);
            peak(mz, static_cast<float>(random_.uniform(200, 1000)));
        }
    }
    return *this;
}

DrawnSpectrum& DrawnSpectrum::noise(int peaks) {
    for (int i = 0; i < peaks; ++i) {
        const Mz mz = random_.uniform(150, 1500);
        peak(mz, static_cast<float>(random_.uniform(5, 200)));
    }
    return *this;
}

Scan DrawnSpectrum::scan() {
    mz_.clear();
    intensity_.clear();
    for (const auto& [mz, intensity] : peaks_) {
        mz_.push_back(mz);
        intensity_.push_back(intensity);
    }
    return {header, "drawn", {mz_, intensity_}};
}

}  // namespace ionpilot::test
