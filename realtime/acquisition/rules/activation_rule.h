#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "base/request.h"
#include "base/units.h"

namespace ionpilot {

inline constexpr std::size_t max_activation_rules = 32;

/// A branch of a decision tree: how precursors of some charges and m/z are fragmented.
struct ActivationRule {
    Activation activation = Activation::hcd;
    Charge lowest_charge = 0;  ///< With the next, 0 when the rule holds at any charge.
    Charge highest_charge = 0;
    std::optional<Mz> above;  ///< The bound itself counts as above.
    std::optional<Mz> below;
    std::optional<float> energy;  ///< Takes the place of the method's energies.

    /// Reads such as "ethcd charge 3-4 above 400 below 650 energy 25". Throws InputError.
    [[nodiscard]] static ActivationRule parse(std::string_view text);
    [[nodiscard]] std::string text() const;

    [[nodiscard]] bool covers(Mz mono_mz, Charge charge) const noexcept {
        return (lowest_charge == 0 || (lowest_charge <= charge && charge <= highest_charge)) &&
               (!above || mono_mz >= *above) && (!below || mono_mz < *below);
    }
    [[nodiscard]] Fragmentation applied_to(Fragmentation usual) const noexcept;
    /// For the requests that follow it. A string literal.
    [[nodiscard]] std::string_view reason() const noexcept;

    bool operator==(const ActivationRule&) const = default;
};

}  // namespace ionpilot
