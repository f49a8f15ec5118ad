#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/random.h"
#include "base/scan.h"
#include "chemistry/mass.h"

namespace ionpilot::test {

struct Species {
    Mz mono_mz = 0;
    Charge charge = 2;
    float intensity = 1e6;
};

/// The peaks of a survey scan that shows some species, with Poisson isotopes.
class SyntheticSurvey {
public:
    explicit SyntheticSurvey(const std::vector<Species>& sample) {
        std::vector<std::pair<Mz, float>> peaks;
        for (const Species& species : sample) {
            const double mean = neutral_mass(species.mono_mz, species.charge) / 1800;
            double share = std::exp(-mean);
            for (int isotope = 0; isotope < 5; share *= mean / ++isotope) {
                peaks.emplace_back(species.mono_mz + isotope * isotope_spacing(species.charge),
                                   static_cast<float>(share * species.intensity));
            }
        }
        std::ranges::sort(peaks);
        for (const auto& [mz, intensity] : peaks) {
            mz_.push_back(mz);
            intensity_.push_back(intensity);
        }
    }

    [[nodiscard]] Scan at(RunTime time_s, std::uint64_t sequence = 1) const {
        return {.header = {.sequence = sequence, .time_s = time_s, .analyser = Analyser::orbitrap},
                .peaks = {mz_, intensity_}};
    }

private:
    std::vector<Mz> mz_;
    std::vector<float> intensity_;
};

/// Doubly charged, well apart, and each weaker than the one before.
inline std::vector<Species> ladder(int count) {
    std::vector<Species> sample;
    sample.reserve(count);
    for (int i = 0; i < count; ++i)
        sample.push_back({400.2 + 5.137 * i, 2, 1e7F / static_cast<float>(1 + i)});
    return sample;
}

/// Some peptides come at two charges.
inline std::vector<Species> random_sample(Random& random, std::size_t count) {
    std::vector<Species> sample;
    while (sample.size() < count) {
        const Mass mass = random.uniform(900, 2800);
        const Charge first = 1 + static_cast<Charge>(random.below(3));
        const Charge last = first + static_cast<Charge>(random.below(2));
        for (Charge charge = first; charge <= last; ++charge) {
            sample.push_back(
                {mz_of(mass, charge), charge, static_cast<float>(std::pow(10, random.uniform(4, 7)))});
        }
    }
    return sample;
}

}  // namespace ionpilot::test
