#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/request.h"
#include "simulator/physics/detector.h"
#include "simulator/physics/fragmentation.h"
#include "simulator/physics/ion_source.h"

namespace ionpilot::simulator {

/// An ion that was fragmented.
struct IsolatedIon {
    const Ion* ion = nullptr;
    double share = 0;  ///< Of the isolated charges; in an MS3 scan, of those in the notches.
};

/// A scan, and the truth about it.
struct Acquired {
    std::vector<Mz> mz;
    std::vector<float> intensity;
    float fill_ms = 0;
    /// By falling share. Ions too scarce to leave a peak are left out, so the shares add up to at most 1.
    std::vector<IsolatedIon> isolated;
};

/// The physics of one injection, with no queue and no clock: it measures what it is told to, when it is told.
/// The same seed and calls give the same scans.
class Spectrometer {
public:
    /// The sample outlives this object.
    Spectrometer(const Sample& sample, const Conditions& conditions, std::uint64_t seed);

    /// The request leaves no choice open: its range, resolution, AGC target and fill limit are set.
    /// Times do not go back. The result is valid until the next call.
    const Acquired& acquire(const Request& request, const DetectorModel& detector, RunTime time_s);

    [[nodiscard]] const IonSource& source() const noexcept { return source_; }

private:
    struct Selected {
        const Ion* ion;
        double flux;
        double mean_neutrons;  ///< Beyond the monoisotope's, over the isotopes that pass.
    };

    /// Each of these sets the fill time and leaves the ions in `packets_`.
    void survey(std::span<const Ion* const> present, const Request& request, const DetectorModel& detector);
    void fragment_window(std::span<const Ion* const> present, const Request& request,
                         const DetectorModel& detector);
    void fragment_notches(std::span<const Ion* const> present, const Request& request,
                          const DetectorModel& detector);

    /// Fills `selected_` and returns their summed flux.
    double isolate(std::span<const Ion* const> present, const Request& request);
    double fill(const Detection& detection, double flux);
    void add_products(const Selected& precursor, double charges, double least_charges, Mz lowest_mz);
    void add_chemical_noise(double charges, double least_charges, const Request& request);

    const Sample& sample_;
    Conditions conditions_;
    IonSource source_;
    Chance chance_;
    double mass_offset_ppm_;
    double mass_drift_ppm_;

    std::vector<Selected> selected_;
    std::vector<Fragment> fragments_;
    std::vector<Packet> packets_;
    Acquired acquired_;
};

/// The share of the ions at an m/z that a quadrupole passes: a half at the window's edges.
[[nodiscard]] double quadrupole_transmission(Mz mz, MzRange window);

}  // namespace ionpilot::simulator
