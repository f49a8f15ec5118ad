#pragma once

#include <vector>

#include "base/scan.h"
#include "simulator/sample/chance.h"

namespace ionpilot::simulator {

/// What a mass analyser and the optics before it are like.
struct DetectorModel {
    Analyser analyser = Analyser::orbitrap;
    /// The share of the source's ions that reach it; for fragments, after isolation and activation too.
    double transmission = 1;
    double fragment_transmission = 0.5;
    /// The fewest charges that make a peak. An Orbitrap's is stated at a resolution of 60,000 and falls
    /// with the square root of the transient.
    double least_charges = 4;
    double dynamic_range = 1500;  ///< A peak this many times below the scan's highest is lost.
    double mass_error_ppm = 0.8;  ///< Of an intense peak. A weak one's is greater.
    double noise_peaks = 25;      ///< In a scan, on average.
    Mz peak_width = 0;            ///< For an ion trap, whose peaks are as wide at every m/z.

    bool operator==(const DetectorModel&) const = default;
};

/// Ions of one m/z, as many as arrive on average.
struct Packet {
    Mz mz = 0;
    double charges = 0;
};

struct Measurement {
    MzRange range;
    double resolution = 0;  ///< At m/z 200.
    double fill_ms = 0;
    double mass_offset_ppm = 0;
};

/// Turns packets into centroids, in charges a second: counts them, merges those that the analyser cannot
/// resolve, drops what is too faint and adds noise. It reorders and overwrites `packets`.
void detect(std::vector<Packet>& packets, const DetectorModel& detector, const Measurement& measurement,
            Chance& chance, std::vector<Mz>& mz, std::vector<float>& intensity);

/// The fewest charges that make a peak, at a resolution.
[[nodiscard]] double detection_limit(const DetectorModel& detector, double resolution);

/// The full width at half height.
[[nodiscard]] Mz peak_width_at(Mz mz, const DetectorModel& detector, double resolution);

}  // namespace ionpilot::simulator
