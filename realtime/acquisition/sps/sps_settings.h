#pragma once

#include <cstdint>
#include <optional>

#include "base/request.h"
#include "base/units.h"

namespace ionpilot {

/// Which MS2 scans are followed by an MS3 scan.
enum class SpsTrigger : std::uint8_t { match, every_scan };

/// MS3 by synchronous precursor selection.
struct SpsSettings {
    Detection ms3{.analyser = Analyser::orbitrap,
                  .range = {110, 500},
                  .resolution = 50'000,
                  .agc_target = 200'000,
                  .max_fill_ms = 200};
    Fragmentation fragmentation{.activation = Activation::hcd, .energies = {55}};

    SpsTrigger trigger = SpsTrigger::match;
    int notches = 10;
    Mz notch_width = 2;
    MzRange notch_range{400, 1600};
    Seconds max_age_s = 3;  ///< How long after its MS2 scan an MS3 may still be requested.

    // For the trigger `match` only.
    int min_notches = 2;
    double min_precursor_purity = 0.2;
    double min_notch_purity = 0.6;
    std::optional<int> close_out = 4;  ///< Peptides measured for one protein.

    bool operator==(const SpsSettings&) const = default;
};

}  // namespace ionpilot
