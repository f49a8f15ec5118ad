#pragma once

#include <bitset>
#include <optional>

#include "acquisition/acquisition_settings.h"
#include "survey/envelope.h"

namespace ionpilot {

/// The charges, intensity and m/z range that a method asks of a precursor.
class PrecursorFilter {
public:
    explicit PrecursorFilter(const DdaSettings& settings) noexcept
        : min_intensity_(settings.min_intensity), range_(settings.range) {
        for (const Charge charge : settings.charges) charges_[charge] = true;
    }

    [[nodiscard]] bool passes(const Envelope& envelope) const noexcept {
        return charges_[envelope.charge] && envelope.intensity >= min_intensity_ &&
               (!range_ || range_->contains(envelope.mono_mz));
    }

private:
    std::bitset<max_envelope_charge + 1> charges_;
    double min_intensity_;
    std::optional<MzRange> range_;
};

}  // namespace ionpilot
