#pragma once

#include <optional>
#include <string_view>

#include "base/scan.h"

namespace ionpilot {

/// The activation that a word such as "HCD", "cid" or "EThcD" names.
[[nodiscard]] Activation activation_named(std::string_view name) noexcept;

/// What two activations of one precursor amount to, in either order.
[[nodiscard]] Activation combined_activation(Activation a, Activation b) noexcept;

/// The one-line description that Thermo instruments give each scan and converters copy, such as
/// "FTMS + c NSI cv=-45.00 d Full ms3 804.77@cid35.00 748.61@hcd65.00 [100.00-300.00]".
struct ScanFilter {
    Analyser analyser = Analyser::unknown;
    Polarity polarity = Polarity::unknown;
    std::optional<float> faims_volts;
    int level = 0;
    StaticVector<Mz, max_precursors_per_scan> isolated;  ///< One for each stage, unless multiplexed.
    Activation activation = Activation::unknown;         ///< Of the last stage, as is the energy.
    float energy = 0;
    MzRange range;

    /// Words that it does not know are passed over.
    [[nodiscard]] static ScanFilter parse(std::string_view text) noexcept;

    /// Whether `mz` is what a stage, counted from 1, isolated.
    [[nodiscard]] bool isolates(int stage, Mz mz) const noexcept;

    /// Fills what the header lacks. The filter's analyser and activation replace the header's, because
    /// converters name one analyser for a whole hybrid instrument and write HCD as CID.
    void apply(ScanHeader& header) const noexcept;
};

}  // namespace ionpilot
