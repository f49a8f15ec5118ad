#pragma once

#include <optional>
#include <vector>

#include "base/request.h"
#include "base/units.h"
#include "chemistry/mass.h"

namespace ionpilot {

inline constexpr Mz phosphotyrosine_immonium_mz = 216.04202;

struct FollowUpSettings {
    std::vector<Mass> neutral_losses{phosphoric_acid_mass};
    int loss_rank = 3;  ///< A loss counts if it is among this many most intense peaks.
    std::vector<Mz> diagnostic_ions{phosphotyrosine_immonium_mz};
    double min_ion_height = 0.05;        ///< As a share of the most intense peak.
    std::optional<Tolerance> tolerance;  ///< Empty goes by the analyser.
    Fragmentation fragmentation{.activation = Activation::hcd, .energies = {27, 32, 37}};
    float agc_target = 100'000;
    float max_fill_ms = 60;
    Seconds max_age_s = 5;

    bool operator==(const FollowUpSettings&) const = default;
};

}  // namespace ionpilot
