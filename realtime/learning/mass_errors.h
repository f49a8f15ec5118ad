#pragma once

#include <cstddef>

#include "base/units.h"
#include "learning/recent.h"
#include "search/match.h"
#include "search/run_model.h"

namespace ionpilot {

/// The mass errors of the latest confident matches, and the calibrations that follow from them.
class MassErrors {
public:
    /// Enough for a steady median, and few enough to follow a drift.
    static constexpr std::size_t window = 128;
    static constexpr std::size_t least_matches = 4;

    explicit MassErrors(Tolerance precursor_tolerance) noexcept : tolerance_(precursor_tolerance) {}

    void add(const Match& match) noexcept;
    void clear() noexcept;

    /// Sets the three calibrations. One with fewer than `least_matches` is the default. So is the precursors'
    /// under a tolerance wider than 0.1 Da, where an error may be a modification or another isotope.
    void calibrate(RunModel& model) const noexcept;

private:
    struct PrecursorError {
        float ppm = 0;
        float tolerance_ppm = 0;
    };
    struct FragmentError {
        float ppm = 0;
        float distance = 0;  ///< See Feature::fragment_error.
    };
    using FragmentErrors = Recent<FragmentError, window>;

    [[nodiscard]] MassCalibration precursor_calibration() const noexcept;
    [[nodiscard]] static MassCalibration fragment_calibration(const FragmentErrors& recent) noexcept;

    Tolerance tolerance_;
    Recent<PrecursorError, window> precursors_;
    FragmentErrors high_resolution_;
    FragmentErrors low_resolution_;
};

}  // namespace ionpilot
