#include <numeric>

#include "scoring/ion_matching.h"
#include "scoring/rank_model.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "scoring/ion_matching_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ionpilot::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Nothing is fused, and sums are taken for each channel or in integers, so the width of the vectors does not
// change a result. The plain loops here are vectorised by the compiler, for each target.
using Floats = hn::CappedTag<float, channel_count>;
using Ints = hn::RebindToSigned<Floats>;
constexpr std::size_t lanes = hn::MaxLanes(Floats());

/// Closes up the same lanes of several vectors. One compression and a permutation for each is quicker than
/// a compression for each, and far quicker on some CPUs than compressing straight into memory.
struct Packer {
    HWY_INLINE explicit Packer(hn::Mask<Ints> keep)
        : kept(hn::Compress(hn::Iota(Ints(), 0), keep)), count(hn::CountTrue(Ints(), keep)) {}

    template <typename T>
    HWY_INLINE void store(hn::Vec<hn::Rebind<T, Floats>> values, T* to) const {
        const hn::Rebind<T, Floats> tag;
        hn::StoreU(hn::TableLookupLanes(values, hn::IndicesFromVec(tag, kept)), tag, to);
    }

    hn::Vec<Ints> kept;
    std::size_t count;
};

/// Whole vectors, so that no loop needs a scalar tail. What lies past `size` is left from earlier ions.
constexpr std::size_t padded(std::size_t size) {
    return (size + channel_count - 1) & ~(channel_count - 1);
}

/// Leaves every ion's m/z and logit at its id, and returns the sum of the logits' exponentials.
HWY_INLINE float place_ions(const FragmentModel& model, const Bonds& bonds, Charge charge, MzRange range,
                            PredictedIons& ions) {
    const Floats d;
    const auto low = hn::Set(d, static_cast<float>(range.low));
    const auto high = hn::Set(d, static_cast<float>(range.high));
    const auto impossible = hn::Set(d, FragmentModel::impossible);
    const ChannelRow& of_precursor = model.precursor_row(charge);
    ChannelRow sums{};
    for (std::size_t bond = 0; bond < bonds.count; ++bond) {
        const std::size_t first = bond * channel_count;
        for (std::size_t lane = 0; lane < channel_count; lane += lanes) {
            const auto prefix =
                hn::Mul(hn::Load(d, &model.prefix_factor[lane]), hn::Set(d, bonds.prefix_mass[bond]));
            const auto suffix =
                hn::Mul(hn::Load(d, &model.suffix_factor[lane]), hn::Set(d, bonds.suffix_mass[bond]));
            const auto mz = hn::Add(hn::Add(prefix, suffix), hn::Load(d, &model.mz_offset[lane]));
            auto logit = hn::Load(d, &of_precursor[lane]);
            for (const std::uint16_t row : bonds.rows[bond])
                logit = hn::Add(logit, hn::Load(d, &model.rows[row][lane]));
            const auto in_range = hn::And(hn::Ge(mz, low), hn::Le(mz, high));
            hn::Store(mz, d, &ions.mz[first + lane]);
            hn::Store(hn::IfThenElse(in_range, hn::Max(logit, impossible), impossible), d,
                      &ions.log_share[first + lane]);
        }
#pragma omp simd
        for (std::size_t i = 0; i < channel_count; ++i) sums[i] += fast_exp(ions.log_share[first + i]);
    }
    return std::reduce(sums.begin(), sums.end(), 1e-6F);
}

/// Raises their logits, and returns the new sum. The model keeps a share, as a library may list few ions or
/// come from another kind of instrument.
HWY_INLINE float favour_observed(std::span<const ObservedIon> observed, MzRange range, float total,
                                 PredictedIons& ions) {
    const float theirs = 3 * total;
    for (const ObservedIon& ion : observed) {
        if (!range.contains(ions.mz[ion.id])) continue;
        ions.log_share[ion.id] = fast_log(fast_exp(ions.log_share[ion.id]) + theirs * ion.share());
        total += theirs * ion.share();
    }
    return total;
}

/// Turns logits into shares and closes up the ions that matter.
HWY_INLINE void drop_faint_ions(std::size_t count, float total, PredictedIons& ions) {
    const Floats d;
    const Ints di;
    const auto log_total = hn::Set(d, fast_log(total));
    std::size_t size = 0;
    for (std::size_t i = 0; i < count; i += lanes) {
        const auto log_share = hn::Sub(hn::Load(d, &ions.log_share[i]), log_total);
        const Packer matters(
            hn::RebindMask(di, hn::Gt(log_share, hn::Set(d, PredictedIons::least_log_share))));
        matters.store(hn::Load(d, &ions.mz[i]), &ions.mz[size]);
        matters.store(log_share, &ions.log_share[size]);
        hn::StoreU(hn::Add(matters.kept, hn::Set(di, static_cast<IonId>(i))), di, &ions.id[size]);
        size += matters.count;
    }
    ions.size = size;
    std::fill_n(&ions.mz[size], channel_count, 0.0F);
    std::fill_n(&ions.log_share[size], channel_count, FragmentModel::impossible);
}

HWY_INLINE float log_all_missing(const PredictedIons& ions, const RankModel ranks) {
    constexpr float steps = 4096;
    std::int32_t sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = 0; i < padded(ions.size); ++i)
        sum += static_cast<std::int32_t>(steps * ranks.log_missing(ions.log_share[i]));
    return static_cast<float>(sum) / steps;
}

/// Lists the ions whose cell is marked, with the cell's first peak in `peak` and their own m/z in `error`.
HWY_INLINE void look_up_cells(const PredictedIons& ions, const Spectrum& spectrum, MatchedIons& near) {
    const Floats d;
    const Ints di;
    const auto* cells = reinterpret_cast<const std::int32_t*>(spectrum.cells());
    const auto cells_per_thomson = hn::Set(d, spectrum.cells_per_thomson());
    std::size_t size = 0;
    for (std::size_t i = 0; i < ions.size; i += lanes) {
        const auto mz = hn::Load(d, &ions.mz[i]);
        const auto mark =
            hn::And(hn::GatherOffset(di, cells, hn::ConvertTo(di, hn::Mul(mz, cells_per_thomson))),
                    hn::Set(di, 0xff));
        const Packer marked(
            hn::And(hn::Gt(mark, hn::Zero(di)), hn::FirstN(di, std::min(ions.size - i, lanes))));
        marked.store(hn::Load(di, &ions.id[i]), &near.id[size]);
        marked.store(hn::Sub(mark, hn::Set(di, 1)), &near.peak[size]);
        marked.store(mz, &near.error[size]);
        marked.store(hn::Load(d, &ions.log_share[i]), &near.log_share[size]);
        size += marked.count;
    }
    near.size = size;
}

/// Keeps the ions whose nearest peak is within tolerance, and weighs them. Errors follow a Laplace
/// distribution.
HWY_INLINE void weigh_matches(const FragmentModel& model, const Spectrum& spectrum, const RankModel ranks,
                              MatchedIons& ions) {
    IonColumn<float> log_rank;
    IonColumn<float> spread;
    std::size_t size = 0;
    for (std::size_t i = 0, count = ions.size; i < count; ++i) {
        const float mz = ions.error[i];
        const std::size_t peak = spectrum.nearest_from(static_cast<std::size_t>(ions.peak[i]), mz);
        const float error = spectrum.mz()[peak] - mz;
        const float tolerance = spectrum.tolerance_at(mz);
        const IonId id = ions.id[i];
        ions.id[size] = id;
        ions.peak[size] = static_cast<std::int32_t>(peak);
        ions.log_share[size] = ions.log_share[i];
        ions.error[size] = error;
        ions.gain[size] =
            model.charge_agreement[spectrum.charge()[peak]][channel_of(id)] - spectrum.log_density()[peak];
        log_rank[size] = spectrum.log_rank()[peak];
        spread[size] = tolerance * spectrum.error_spread();
        size += std::abs(error) <= tolerance ? 1 : 0;
    }
    ions.size = size;
    for (IonColumn<float>* column : {&ions.log_share, &ions.error, &ions.gain, &log_rank, &spread}) {
        std::fill_n(&(*column)[size], channel_count, 1.0F);
    }
#pragma omp simd
    for (std::size_t i = 0; i < padded(size); ++i) {
        const float log_closeness =
            ions.gain[i] - std::abs(ions.error[i]) / spread[i] - fast_log(2 * spread[i]);
        ions.gain[i] = ranks.gain(log_rank[i], ions.log_share[i], log_closeness);
    }
}

}  // namespace

float match_ions(const FragmentModel& model, const Bonds& bonds, Charge charge, const Spectrum& spectrum,
                 std::span<const ObservedIon> observed, PredictedIons& predicted, MatchedIons& matched) {
    const RankModel ranks(spectrum);
    const float total = place_ions(model, bonds, charge, spectrum.range(), predicted);
    drop_faint_ions(bonds.count * channel_count,
                    favour_observed(observed, spectrum.range(), total, predicted), predicted);
    look_up_cells(predicted, spectrum, matched);
    weigh_matches(model, spectrum, ranks, matched);
    return log_all_missing(predicted, ranks);
}

}  // namespace ionpilot::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ionpilot {

HWY_EXPORT(match_ions);

float match_ions(const FragmentModel& model, const Bonds& bonds, Charge charge, const Spectrum& spectrum,
                 std::span<const ObservedIon> observed, PredictedIons& predicted,
                 MatchedIons& matched) noexcept {
    return HWY_DYNAMIC_DISPATCH(match_ions)(model, bonds, charge, spectrum, observed, predicted, matched);
}

}  // namespace ionpilot
#endif
