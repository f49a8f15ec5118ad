#include <numeric>

#include "scoring/prediction.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "scoring/prediction_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ionpilot::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// A lane is a channel. Sums are kept for each channel and added up in scalar code, and nothing is fused,
// so the width of the vectors does not change the result.
using Floats = hn::CappedTag<float, channel_count>;
using Ints = hn::RebindToSigned<Floats>;
using FloatVector = hn::Vec<Floats>;

/// e^x to within 0.3%, for x from -80 to 80.
HWY_INLINE FloatVector rough_exp(FloatVector x) {
    const Floats d;
    const auto biased = hn::Add(hn::Mul(x, hn::Set(d, 1.44269504F)), hn::Set(d, 127));
    const auto whole = hn::ConvertTo(Ints(), biased);
    const auto part = hn::Sub(biased, hn::ConvertTo(d, whole));
    const auto slope = hn::Add(hn::Mul(part, hn::Set(d, 0.33977F)), hn::Set(d, 0.66023F));
    return hn::Mul(hn::BitCast(d, hn::ShiftLeft<23>(whole)), hn::Add(hn::Mul(part, slope), hn::Set(d, 1)));
}

HWY_INLINE FloatVector vector_softplus(FloatVector x) {
    const Floats d;
    const auto within =
        hn::Max(hn::Sub(hn::Set(d, 1), hn::Mul(hn::Abs(x), hn::Set(d, 1 / softplus_reach))), hn::Zero(d));
    const auto square = hn::Mul(within, within);
    return hn::Add(hn::Max(x, hn::Zero(d)), hn::Mul(hn::Set(d, 0.69314718F), hn::Mul(square, square)));
}

/// Leaves logits in `log_share` and returns the sum of their exponentials.
HWY_INLINE float place_ions(const FragmentModel& model, const Bonds& bonds, Charge charge, MzRange range,
                            Prediction& prediction) {
    const Floats d;
    const auto low = hn::Set(d, static_cast<float>(range.low));
    const auto high = hn::Set(d, static_cast<float>(range.high));
    const auto impossible = hn::Set(d, FragmentModel::impossible);
    ChannelRow sums;
    for (std::size_t lane = 0; lane < channel_count; lane += hn::Lanes(d)) {
        const auto load = [&](const ChannelRow& row) HWY_ATTR { return hn::Load(d, &row[lane]); };
        const auto of_precursor = load(model.precursor_row(charge));
        auto sum = hn::Zero(d);
        for (std::size_t bond = 0; bond < bonds.count; ++bond) {
            const auto mz =
                hn::Add(hn::Add(hn::Mul(load(model.prefix_factor), hn::Set(d, bonds.prefix_mass[bond])),
                                hn::Mul(load(model.suffix_factor), hn::Set(d, bonds.suffix_mass[bond]))),
                        load(model.mz_offset));
            auto logit = of_precursor;
#pragma GCC unroll 8
            for (const std::uint16_t row : bonds.rows[bond]) logit = hn::Add(logit, load(model.rows[row]));
            const auto seen = hn::Min(hn::Max(mz, low), high);
            logit = hn::IfThenElse(hn::Eq(seen, mz), hn::Max(logit, impossible), impossible);
            hn::Store(seen, d, &prediction.mz[bond][lane]);
            hn::Store(logit, d, &prediction.log_share[bond][lane]);
            sum = hn::Add(sum, rough_exp(logit));
        }
        hn::Store(sum, d, &sums[lane]);
    }
    return std::reduce(sums.begin(), sums.end(), 1e-6F);
}

}  // namespace

void predict_ions(const FragmentModel& model, const Bonds& bonds, Charge charge, const Spectrum& spectrum,
                  Prediction& prediction) {
    const Floats d;
    const Ints di;
    const auto log_total =
        hn::Set(d, fast_log(place_ions(model, bonds, charge, spectrum.range(), prediction)));
    const RankModel ranks = RankModel::of(spectrum);
    const auto z_at_whole_share =
        hn::Set(d, ranks.standardised(fast_log(static_cast<float>(spectrum.peaks().size())), 0));
    const auto z_slope = hn::Set(d, ranks.slope / ranks.scale);
    const auto cells_per_thomson = hn::Set(d, spectrum.cells_per_thomson());
    const auto* cells = reinterpret_cast<const std::int32_t*>(spectrum.cells());

    prediction.bonds = bonds.count;
    prediction.near_a_peak = {};
    ChannelRow sums;
    for (std::size_t lane = 0; lane < channel_count; lane += hn::Lanes(d)) {
        auto sum = hn::Zero(d);
        for (std::size_t bond = 0; bond < bonds.count; ++bond) {
            const auto log_share = hn::Sub(hn::Load(d, &prediction.log_share[bond][lane]), log_total);
            hn::Store(log_share, d, &prediction.log_share[bond][lane]);
            sum = hn::Add(sum, vector_softplus(hn::Add(z_at_whole_share, hn::Mul(z_slope, log_share))));

            const auto matters =
                hn::RebindMask(di, hn::Gt(log_share, hn::Set(d, Prediction::least_log_share)));
            const auto cell =
                hn::ConvertTo(di, hn::Mul(hn::Load(d, &prediction.mz[bond][lane]), cells_per_thomson));
            const auto marked =
                hn::And(hn::GatherOffset(di, cells, hn::IfThenElseZero(matters, cell)), hn::Set(di, 0xff));
            std::array<std::uint8_t, 8> bits{};
            hn::StoreMaskBits(di, hn::And(matters, hn::Gt(marked, hn::Zero(di))), bits.data());
            prediction.near_a_peak[bond] |= static_cast<std::uint16_t>((bits[0] | bits[1] << 8) << lane);
        }
        hn::Store(sum, d, &sums[lane]);
    }
    prediction.log_all_missing = -std::reduce(sums.begin(), sums.end());
}

}  // namespace ionpilot::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ionpilot {

HWY_EXPORT(predict_ions);

void predict_ions(const FragmentModel& model, const Bonds& bonds, Charge charge, const Spectrum& spectrum,
                  Prediction& prediction) noexcept {
    HWY_DYNAMIC_DISPATCH(predict_ions)(model, bonds, charge, spectrum, prediction);
}

}  // namespace ionpilot
#endif
