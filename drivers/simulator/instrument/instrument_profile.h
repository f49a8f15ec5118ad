#pragma once

#include <string>
#include <vector>

#include "base/capabilities.h"
#include "simulator/physics/detector.h"

namespace ionpilot::simulator {

struct AnalyserProfile {
    DetectorModel detector;
    // Measuring takes the sum of these three.
    double measuring_ms = 0;
    double transient_ms = 128;  ///< At a resolution of 60,000, and in proportion at others.
    double sweep_ms = 0;        ///< For each 1,000 Th of the scan's range.
    double overhead_ms = 9;     ///< Between two scans.
    /// Whether the next scan's ions are collected while this one's are measured.
    bool pipelined = true;
    double longest_fill_ms = 8000;  ///< A request that allows more gets this.
    float fixed_resolution = 0;     ///< 0 when a request chooses it.

    bool operator==(const AnalyserProfile&) const = default;
};

/// From the end of a scan to the start of one that it led to, each of these passes once.
struct Delays {
    double delivery_ms = 8;       ///< Until the scan reaches the controller.
    double controller_ms = 0.2;   ///< Until its requests leave. Only in virtual time; otherwise it is real.
    double command_ms = 5;        ///< Until they are in the instrument's queue.
    double commit_ahead_ms = 10;  ///< The instrument settles on each scan this long before it starts.

    bool operator==(const Delays&) const = default;
};

/// A make of instrument. The defaults are those of `orbitrap`.
struct InstrumentProfile {
    std::string name = "orbitrap";
    AnalyserProfile analyser;
    bool has_ion_trap = false;  ///< It takes the MS2 scans that name no analyser, in parallel with the other.
    AnalyserProfile ion_trap{.detector = {.analyser = Analyser::ion_trap,
                                          .fragment_transmission = 0.5,
                                          .least_charges = 1.5,
                                          .dynamic_range = 2000,
                                          .mass_error_ppm = 30,
                                          .noise_peaks = 60,
                                          .peak_width = 0.45},
                             .measuring_ms = 3,
                             .transient_ms = 0,
                             .sweep_ms = 15,
                             .overhead_ms = 6,
                             .fixed_resolution = 1000};
    Delays delays;

    int queue_slots = 40;  ///< A request that finds them full overwrites the oldest.
    int max_level = 2;
    int max_notches = 10;
    std::vector<Activation> activations{Activation::hcd};
    std::vector<float> resolutions{7500, 15'000, 30'000, 45'000, 50'000, 60'000, 120'000, 240'000};
    bool has_faims = true;
    double faims_switch_ms = 25;
    MzRange scan_range{50, 2000};
    Mz min_isolation_width = 0.4;

    /// What it declares to a controller.
    [[nodiscard]] Capabilities capabilities() const;

    bool operator==(const InstrumentProfile&) const = default;
};

}  // namespace ionpilot::simulator
