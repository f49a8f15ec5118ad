#include "learning/mass_errors.h"

#include <algorithm>
#include <cmath>

#include "learning/median.h"
#include "scoring/resolution.h"

namespace ionpilot {
namespace {

/// The default counts for a few matches. A spread that is too narrow loses more than an offset that is a
/// little off, so it takes more to move.
MassCalibration shrunk_towards_default(const MassCalibration& measured, std::size_t matches) {
    const auto trust = [&](float default_matches) {
        return static_cast<float>(matches) / (static_cast<float>(matches) + default_matches);
    };
    const MassCalibration usual;
    return {std::lerp(usual.offset_ppm, measured.offset_ppm, trust(1)),
            std::lerp(usual.spread, measured.spread, trust(4))};
}

}  // namespace

void MassErrors::add(const Match& match) noexcept {
    const double tolerance_ppm = 1e6 * tolerance_.at(match.peptide_mass) / match.peptide_mass;
    if (match.precursor_was_measured())
        precursors_.add({match.precursor_error_ppm, static_cast<float>(tolerance_ppm)});
    (match.low_resolution ? low_resolution_ : high_resolution_)
        .add({match.fragment_error_ppm, match.features[Feature::fragment_error]});
}

void MassErrors::clear() noexcept {
    precursors_.clear();
    high_resolution_.clear();
    low_resolution_.clear();
}

void MassErrors::calibrate(RunModel& model) const noexcept {
    model.precursor = precursor_calibration();
    model.high_resolution_fragments = fragment_calibration(high_resolution_);
    model.low_resolution_fragments = fragment_calibration(low_resolution_);
}

// Confident matches are measured better than the faint ones that a calibration is to help, so both spreads
// are widened and have a floor.
MassCalibration MassErrors::precursor_calibration() const noexcept {
    const auto errors = precursors_.values();
    if (errors.size() < least_matches || is_low_resolution(tolerance_)) return {};
    const float offset_ppm = median_of<window>(errors, &PrecursorError::ppm);
    const float distance = median_of<window>(errors, [&](const PrecursorError& error) {
        return std::abs(error.ppm - offset_ppm) / error.tolerance_ppm;
    });
    return shrunk_towards_default({offset_ppm, std::max(0.05F, 1.5F * distance)}, errors.size());
}

MassCalibration MassErrors::fragment_calibration(const FragmentErrors& recent) noexcept {
    const auto errors = recent.values();
    if (errors.size() < least_matches) return {};
    const float spread = std::clamp(1.3F * median_of<window>(errors, &FragmentError::distance), 0.12F, 0.4F);
    return shrunk_towards_default({median_of<window>(errors, &FragmentError::ppm), spread}, errors.size());
}

}  // namespace ionpilot
