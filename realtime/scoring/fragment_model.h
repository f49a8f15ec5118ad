#pragma once

#include <algorithm>
#include <array>

#include "base/scan.h"
#include "chemistry/ion.h"
#include "scoring/fragment_features.h"

namespace ionpilot {

inline constexpr std::size_t channel_count = 16;
/// The collision channels that have fitted weights. The others are phosphate losses, which follow their
/// parents.
inline constexpr std::size_t fitted_channel_count = 12;

/// A value for each channel: one vector register on the widest CPUs.
struct alignas(64) ChannelRow : std::array<float, channel_count> {};

using CollisionWeights = std::array<std::array<float, fitted_channel_count>, fragment_rows::fitted>;

/// Predicts how a peptide's square-root fragment intensity is shared out: a softmax over every channel at
/// every bond, whose logit is the sum of the bond's rows and the precursor's.
struct FragmentModel {
    /// A logit low enough to rule an ion out.
    static constexpr float impossible = -40;

    /// An unknown activation counts as HCD.
    [[nodiscard]] static const FragmentModel& of(Activation activation) noexcept;
    [[nodiscard]] static FragmentModel for_hcd(const CollisionWeights& weights) noexcept;

    [[nodiscard]] const ChannelRow& precursor_row(Charge charge) const noexcept {
        return by_charge[static_cast<std::size_t>(std::clamp(charge, 1, 4) - 1)];
    }

    std::array<IonChannel, channel_count> channels;
    std::array<ChannelRow, fragment_rows::count> rows{};
    std::array<ChannelRow, 4> by_charge{};

    /// An ion's m/z is prefix_factor * prefix mass + suffix_factor * suffix mass + mz_offset.
    ChannelRow prefix_factor{};
    ChannelRow suffix_factor{};
    ChannelRow mz_offset{};

    /// By the charge that a peak's isotopes show, if any: the log of how much likelier that is for a true ion
    /// of each channel than by chance.
    std::array<ChannelRow, 5> charge_agreement{};
    unsigned backbone_channels = 0;  ///< A bit for each.
};

}  // namespace ionpilot
