#pragma once

#include <cstdint>

#include "simulator/physics/conditions.h"
#include "simulator/sample/analyte.h"
#include "simulator/sample/sample_settings.h"

namespace ionpilot::simulator {

/// A Gaussian that goes over into an exponential tail.
struct ElutionPeak {
    RunTime apex_s = 0;
    Seconds width_s = 0;  ///< The Gaussian's standard deviation.
    Seconds tail_s = 0;   ///< The tail's time constant.

    /// As a share of the apex.
    [[nodiscard]] double height_at(RunTime time_s) const;
    /// The peak's area over its height.
    [[nodiscard]] Seconds area_s() const;
    /// When the height rises above, and falls below, a share of the apex.
    [[nodiscard]] RunTime rises_to(double height) const;
    [[nodiscard]] RunTime falls_to(double height) const;
};

/// A reversed-phase column under a linear gradient, in one injection.
class Column {
public:
    Column(const Conditions& conditions, std::uint64_t seed);

    /// Not for a background ion. The apex may lie outside the run.
    [[nodiscard]] ElutionPeak elute(const Analyte& analyte, IsobaricTag tag) const;

private:
    Conditions conditions_;
    std::uint64_t seed_;
    double drift_phase_;
};

}  // namespace ionpilot::simulator
