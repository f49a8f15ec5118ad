#pragma once

namespace ionpilot {

/// How an analyser's measured masses differ from the true ones.
struct MassCalibration {
    float offset_ppm = 0;  ///< Measured less true.
    /// The mean distance from that offset, as a share of the search's tolerance.
    float spread = 0.25F;

    [[nodiscard]] double corrected(double measured) const noexcept {
        return measured * (1 - 1e-6 * offset_ppm);
    }
    bool operator==(const MassCalibration&) const = default;
};

}  // namespace ionpilot
