#pragma once

#include <initializer_list>
#include <map>
#include <vector>

#include "base/random.h"
#include "base/scan.h"
#include "chemistry/alphabet.h"
#include "chemistry/ion.h"

namespace ionpilot::test {

/// An Orbitrap HCD scan put together peak by peak.
class DrawnSpectrum {
public:
    DrawnSpectrum() = default;
    /// Has the peptide as its precursor, and no peaks yet.
    DrawnSpectrum(const Alphabet& alphabet, const Peptide& peptide, Charge charge);

    DrawnSpectrum& peak(Mz mz, float intensity);
    /// The channels' ions at every bond, each off by up to `jitter` thomson.
    DrawnSpectrum& ladder(const Alphabet& alphabet, const Peptide& peptide,
                          std::initializer_list<IonChannel> channels, Mz jitter = 0);
    /// Weaker than the ladders' peaks, from 150 to 1500 Th.
    DrawnSpectrum& noise(int peaks);

    /// Valid until this object changes.
    [[nodiscard]] Scan scan();

    ScanHeader header{.level = 2, .analyser = Analyser::orbitrap, .activation = Activation::hcd};

private:
    Random random_{1};
    std::map<Mz, float> peaks_;
    std::vector<Mz> mz_;
    std::vector<float> intensity_;
};

inline constexpr IonChannel b_ions{IonSeries::b};
inline constexpr IonChannel y_ions{IonSeries::y};

}  // namespace ionpilot::test
