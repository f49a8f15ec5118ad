#pragma once

#include <cstdint>

#include "base/units.h"

namespace ionpilot {

inline constexpr Charge max_envelope_charge = 8;

/// The isotope peaks of one species at one charge in one survey scan.
struct Envelope {
    Mz mono_mz = 0;            ///< Counted back from the apex, so it is known even when too faint to show.
    Charge charge = 0;         ///< 1 to `max_envelope_charge`.
    float intensity = 0;       ///< Summed over its peaks, less what belongs to overlapping envelopes.
    Mz apex_mz = 0;            ///< Of the most intense isotope.
    float apex_intensity = 0;  ///< Of the most intense isotope.
    float fit = 0;             ///< The cosine between its peaks and averagine, 0 to 1.
    std::uint8_t apex_isotope = 0;  ///< Which the most intense is, the monoisotope being 0.
    std::uint8_t peaks = 0;         ///< How many isotopes show.
    std::uint8_t isotopes = 0;      ///< From the monoisotope to the last that shows, both included.
    std::uint8_t scans = 0;         ///< How many consecutive survey scans have shown it, up to 255.

    bool operator==(const Envelope&) const = default;
};

}  // namespace ionpilot
