#include "scoring/fragment_model.h"

#include <algorithm>

namespace ionpilot {
namespace {

using Channels = std::array<IonChannel, channel_count>;
using enum IonSeries;
using enum NeutralLoss;

// clang-format off
constexpr Channels collision_channels{{
    {y, 1}, {b, 1}, {y, 2}, {b, 2}, {y, 3}, {b, 3}, {a, 1},
    {y, 1, water}, {y, 1, ammonia}, {b, 1, water}, {b, 1, ammonia}, {y, 2, water},
    {y, 1, phosphate}, {b, 1, phosphate}, {y, 2, phosphate}, {b, 2, phosphate}}};

constexpr Channels electron_channels{{
    {z_dot, 1}, {c, 1}, {z_dot, 2}, {c, 2}, {z_dot, 3}, {c, 3}, {z_dot, 4}, {c, 4},
    {z_dot, 1, none, 1}, {c, 1, none, -1}, {z_dot, 2, none, 1}, {c, 2, none, -1},
    {y, 1}, {b, 1}, {y, 2}, {b, 2}}};

constexpr CollisionWeights fitted_weights{{
#include "scoring/fragment_weights.inc"
}};
// clang-format on

/// The rules that hold under any activation, on top of weights of zero.
FragmentModel model_with_rules(const Channels& channels) {
    FragmentModel model{.channels = channels};
    for (std::size_t i = 0; i < channel_count; ++i) {
        const IonChannel& channel = channels[i];
        (channel.holds_n_terminus() ? model.prefix_factor : model.suffix_factor)[i] =
            1.0F / static_cast<float>(channel.charge);
        model.mz_offset[i] = static_cast<float>(channel.mz(0));
        model.backbone_channels |= channel.is_backbone() ? 1U << i : 0;
        for (Charge shown = 1; shown <= 4; ++shown) {
            model.charge_agreement[shown][i] = shown != channel.charge ? -3.0F : shown > 1 ? 1.5F : 0;
        }
        for (Charge precursor = 1; precursor < channel.charge; ++precursor) {
            model.by_charge[precursor - 1][i] = FragmentModel::impossible;
        }
        for (int both = 0; channel.loss != none && both < 64; ++both) {
            const int allowed = channel.holds_n_terminus() ? both / 8 : both % 8;
            if ((allowed >> (static_cast<int>(channel.loss) - 1) & 1) == 0) {
                model.rows[fragment_rows::losses + both][i] = FragmentModel::impossible;
            }
        }
    }
    return model;
}

/// Resonant excitation leaves b ions whole, where a beam's further collisions break them down to a ions
/// and shorter pieces.
FragmentModel cid_model() {
    FragmentModel model = FragmentModel::for_hcd(fitted_weights);
    for (std::size_t i = 0; i < channel_count; ++i) {
        const IonChannel& channel = model.channels[i];
        for (int row = 0; row < fragment_rows::charge_classes * fragment_rows::length_classes; ++row) {
            const auto length_class = static_cast<float>(row % fragment_rows::length_classes);
            const float longer = std::min(length_class, 7.0F) - 3;
            float& by_prefix = model.rows[fragment_rows::prefix_length + row][i];
            if (channel.series == b) by_prefix += 0.7F + 0.28F * longer;
            if (channel.series == a) by_prefix += -0.5F + 0.28F * longer;
            if (channel.series == y) model.rows[fragment_rows::suffix_length + row][i] += 0.15F * longer;
        }
        for (ChannelRow& row : model.by_charge)
            row[i] += (channel.charge > 1 ? 0.5F : 0) + (channel.loss == phosphate ? 0.7F : 0);
    }
    return model;
}

/// A fragment holds about one charge for each basic residue. One without any is seen only if the precursor
/// has charges to spare: of a 2+ precursor's, the one that remains goes to the basic side.
float basicity_logit(Charge charge, int basicity, bool charges_to_spare) {
    constexpr std::array<int, fragment_rows::basicities> basic_residues{0, 1, 1, 2};
    const int held = basic_residues[basicity];
    if (charge == 1) return held > 0 ? 0 : charges_to_spare ? -0.5F : -1.5F;
    return -0.8F * static_cast<float>(std::max(charge - held, 0));
}

/// Set from the chemistry, since there are no labelled spectra to fit. `collision_logit` weighs y ions,
/// which electron transfer gives as a side product. b ions need collisions.
FragmentModel electron_model(float collision_logit, float b_below_y) {
    namespace rows = fragment_rows;
    FragmentModel model = model_with_rules(electron_channels);
    for (std::size_t i = 0; i < channel_count; ++i) {
        const IonChannel& channel = model.channels[i];
        const bool by_electron = channel.series == c || channel.series == z_dot;
        float logit = -0.6F * static_cast<float>(channel.charge - 1) - (channel.hydrogens != 0 ? 0.8F : 0);
        if (!by_electron) logit += collision_logit - (channel.series == b ? b_below_y : 0);
        for (Charge precursor = 1; precursor <= 4; ++precursor) {
            // The electron cancels one charge. With two, the fragments cling together and swap a hydrogen.
            const bool too_charged = by_electron && precursor < 4 && channel.charge >= precursor;
            const float swap = precursor == 2 && channel.hydrogens != 0 ? 0.7F : 0;
            model.by_charge[precursor - 1][i] += too_charged ? FragmentModel::impossible : logit + swap;
        }
        // Proline's ring keeps the two pieces joined.
        model.rows[rows::right + rows::residue_index('P')][i] = by_electron ? FragmentModel::impossible : 1;
        for (int row = 0; row < rows::charge_classes * rows::basicities * rows::basicities; ++row) {
            const int basicity =
                (channel.holds_n_terminus() ? row / rows::basicities : row) % rows::basicities;
            model.rows[rows::basicity + row][i] =
                basicity_logit(channel.charge, basicity, row >= rows::basicities * rows::basicities);
        }
        for (int row = 0; row < rows::charge_classes * rows::length_classes; ++row) {
            const int too_short = std::max(3 * channel.charge - 1 - row % rows::length_classes, 0);
            const int group = channel.holds_n_terminus() ? rows::prefix_length : rows::suffix_length;
            model.rows[group + row][i] = -0.4F * static_cast<float>(too_short);
        }
    }
    return model;
}

const FragmentModel hcd = FragmentModel::for_hcd(fitted_weights);
const FragmentModel cid = cid_model();
const FragmentModel etd = electron_model(-1.2F, 2);
const FragmentModel ethcd = electron_model(0.2F, 0.7F);

}  // namespace

FragmentModel FragmentModel::for_hcd(const CollisionWeights& weights) noexcept {
    FragmentModel model = model_with_rules(collision_channels);
    for (std::size_t row = 0; row < weights.size(); ++row) {
        for (std::size_t i = 0; i < channel_count; ++i)
            model.rows[row][i] = weights[row][i % fitted_channel_count];
    }
    // A phosphate loss follows its parent ion, somewhat weaker.
    for (ChannelRow& row : model.by_charge) {
        for (std::size_t i = fitted_channel_count; i < channel_count; ++i) row[i] -= 0.5F;
    }
    return model;
}

const FragmentModel& FragmentModel::of(Activation activation) noexcept {
    switch (activation) {
        case Activation::cid:
            return cid;
        case Activation::etd:
        case Activation::ecd:
            return etd;
        case Activation::ethcd:
            return ethcd;
        default:
            return hcd;
    }
}

}  // namespace ionpilot
