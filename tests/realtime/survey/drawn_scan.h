#pragma once

#include <cmath>
#include <map>
#include <vector>

#include "base/random.h"
#include "base/scan.h"
#include "chemistry/averagine.h"
#include "chemistry/mass.h"

namespace ionpilot::test {

/// A centroided Orbitrap survey scan, put together peak by peak. Peaks at one m/z add up.
class DrawnScan {
public:
    ScanHeader header{.analyser = Analyser::orbitrap};

    DrawnScan& peak(Mz mz, double intensity) {
        peaks_[std::round(mz * 1e5) / 1e5] += intensity;
        return *this;
    }

    /// Isotopes of the given heights, from `first_mz` up.
    DrawnScan& ladder(Mz first_mz, Charge charge, const std::vector<double>& heights) {
        for (std::size_t i = 0; i < heights.size(); ++i) {
            peak(first_mz + static_cast<double>(i) * isotope_spacing(charge), heights[i]);
        }
        return *this;
    }

    /// Averagine's isotopes, summing to `total`, less those under `floor`.
    DrawnScan& peptide(Mz mono_mz, Charge charge, double total, double floor = 1000) {
        const IsotopePattern shares = isotope_pattern(averagine(neutral_mass(mono_mz, charge)));
        for (std::size_t i = 0; i < shares.size(); ++i) {
            const double height = total * shares[i];
            if (height >= floor) peak(mono_mz + static_cast<double>(i) * isotope_spacing(charge), height);
        }
        return *this;
    }

    /// Unrelated peaks of one to three times `floor`, from m/z 350 to 1550.
    DrawnScan& noise(int count, std::uint64_t seed, double floor = 1000) {
        Random random(seed);
        for (int i = 0; i < count; ++i) {
            const Mz mz = random.uniform(350, 1550);
            peak(mz, floor * random.uniform(1, 3));
        }
        return *this;
    }

    /// Valid until the next call.
    Scan view() {
        mz_.clear();
        intensity_.clear();
        for (const auto& [mz, intensity] : peaks_) {
            mz_.push_back(mz);
            intensity_.push_back(static_cast<float>(intensity));
        }
        return {.header = header, .peaks = {mz_, intensity_}};
    }

private:
    std::map<Mz, double> peaks_;
    std::vector<Mz> mz_;
    std::vector<float> intensity_;
};

/// A profile of Gaussian peaks, sampled at even steps.
struct DrawnProfile {
    std::vector<Mz> mz;
    std::vector<float> intensity;

    DrawnProfile(MzRange range, Mz step) {
        for (int i = 0; range.low + i * step <= range.high; ++i) mz.push_back(range.low + i * step);
        intensity.resize(mz.size());
    }

    DrawnProfile& peak(Mz centre, Mz full_width, double height) {
        for (std::size_t i = 0; i < mz.size(); ++i) {
            const double half_widths = 2 * (mz[i] - centre) / full_width;
            if (std::abs(half_widths) < 3)
                intensity[i] += static_cast<float>(height * std::exp2(-half_widths * half_widths));
        }
        return *this;
    }

    [[nodiscard]] Peaks peaks() const { return {mz, intensity}; }
};

}  // namespace ionpilot::test
