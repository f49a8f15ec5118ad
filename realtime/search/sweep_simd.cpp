#include <bit>

#include "search/sweep.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/sweep_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ionpilot::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// A lane is a form.
using Lanes = hn::CappedTag<std::int32_t, block_lanes>;
using Vector = hn::Vec<Lanes>;
using Mask = hn::Mask<Lanes>;
constexpr std::size_t lanes = hn::MaxLanes(Lanes());

/// Up to this many codes, wide vectors find a mass with permutes, which cost far less than a gather.
constexpr std::size_t permuted_codes = lanes >= 8 ? 32 : 0;

HWY_INLINE Vector masses_of(const ResidueCode* column, const CodeMasses& table, bool few_codes) {
    const Lanes d;
    const Vector codes = hn::PromoteTo(d, hn::LoadU(hn::Rebind<std::uint8_t, Lanes>(), column));
    if (!few_codes) return hn::GatherIndex(d, table.data(), codes);
    const auto within = hn::IndicesFromVec(d, hn::And(codes, hn::Set(d, lanes - 1)));
    Vector masses = hn::TableLookupLanes(hn::LoadU(d, table.data()), within);
#pragma GCC unroll 4
    for (std::size_t first = lanes; first < std::max(permuted_codes, lanes); first += lanes) {
        masses = hn::IfThenElse(hn::Gt(codes, hn::Set(d, static_cast<int>(first) - 1)),
                                hn::TableLookupLanes(hn::LoadU(d, &table[first]), within), masses);
    }
    return masses;
}

HWY_INLINE Vector evidence_at(Vector suffix, const Sweep& sweep) {
    const Lanes d;
    const auto* bytes = reinterpret_cast<const std::int32_t*>(sweep.evidence);
    return hn::And(hn::GatherOffset(d, bytes, hn::ShiftRightSame(suffix, sweep.cell_shift)),
                   hn::Set(d, 0xff));
}

HWY_INLINE void offer_lanes(const Sweep& sweep, FormId first_form, int order, Vector mass, Vector score,
                            Mask in_window, Shortlist& shortlist) {
    const Lanes d;
    const hn::RebindToUnsigned<Lanes> du;
    const auto hash = hn::Add(hn::Mul(hn::Iota(du, first_form), hn::Set(du, tie_form_factor)),
                              hn::Set(du, order * tie_order_factor));
    const Vector key = hn::Or(hn::ShiftLeft<8>(score), hn::BitCast(d, hn::ShiftRight<24>(hash)));
    const Mask good = hn::And(in_window, hn::Gt(key, hn::Set(d, shortlist.threshold())));
    if (hn::AllFalse(d, good)) return;
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(d, good, bits.data());
    std::array<std::int32_t, lanes> keys;
    std::array<FixedMass, lanes> masses;
    hn::StoreU(key, d, keys.data());
    hn::StoreU(mass, d, masses.data());
    for (unsigned left = bits[0] | bits[1] << 8; left != 0; left &= left - 1) {
        const int lane = std::countr_zero(left);
        offer_form(sweep, first_form + lane, order, masses[lane], keys[lane], shortlist);
    }
}

/// Scores the forms in one vector's worth of a block's lanes.
HWY_INLINE std::size_t sweep_lanes(const Sweep& sweep, std::uint32_t block, std::size_t lane,
                                   Shortlist& shortlist) {
    const Lanes d;
    const PeptideIndex& index = sweep.index;
    const bool few_inside = index.alphabet().inside_codes() <= permuted_codes;
    const bool few_at_ends = index.alphabet().size() <= permuted_codes;
    const auto columns = index.inner_columns(block);

    const Vector last = masses_of(&index.head(block).last[lane], index.masses(), few_at_ends);
    Vector mass = hn::Add(last, masses_of(&index.head(block).first[lane], index.masses(), few_at_ends));
    alignas(64) std::array<std::array<FixedMass, lanes>, DecoyOrders::max_inner> inner;
    for (std::size_t step = 0; step < columns.size(); ++step) {
        const Vector masses = masses_of(&columns[step][lane], index.masses(), few_inside);
        hn::Store(masses, d, inner[step].data());
        mass = hn::Add(mass, masses);
    }
    // An unused lane has no mass, so it is below any window.
    const Mask in_window = hn::And(hn::Gt(mass, hn::Set(d, std::max(sweep.low - 1, 0))),
                                   hn::Lt(mass, hn::Set(d, sweep.high + 1)));
    if (hn::AllFalse(d, in_window)) return 0;

    const Vector bond_cost = hn::Set(d, sweep.bond_cost);
    const Vector shared = hn::Add(evidence_at(last, sweep), hn::Set(d, sweep.prior - sweep.bond_cost));
    for (int order = 0; order < index.decoy_orders().count(); ++order) {
        Vector suffix = last;
        Vector score = shared;
        for (const std::uint8_t step : index.decoy_orders().steps(order, columns.size())) {
            const Vector residue = hn::Load(d, inner[step].data());
            suffix = hn::Add(suffix, residue);
            score = hn::Add(score, hn::IfThenElseZero(hn::Gt(residue, hn::Zero(d)),
                                                      hn::Sub(evidence_at(suffix, sweep), bond_cost)));
        }
        offer_lanes(sweep, static_cast<FormId>(block * block_lanes + lane), order, mass, score, in_window,
                    shortlist);
    }
    return hn::CountTrue(d, in_window);
}

}  // namespace

std::uint32_t run_sweep(const Sweep& sweep, Shortlist& shortlist) {
    const BlockRange blocks = sweep.index.blocks_between(sweep.low, sweep.high);
    std::size_t targets = 0;
    for (std::uint32_t block = blocks.begin; block < blocks.end; ++block) {
        if (block + 2 < blocks.end) sweep.index.prefetch({block + 2, block + 3});
        for (std::size_t lane = 0; lane < block_lanes; lane += lanes)
            targets += sweep_lanes(sweep, block, lane, shortlist);
    }
    return static_cast<std::uint32_t>(targets);
}

const char* target_name() {
    return hwy::TargetName(HWY_TARGET);
}

}  // namespace ionpilot::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ionpilot {

HWY_EXPORT(run_sweep);
HWY_EXPORT(target_name);

std::uint32_t run_sweep(const Sweep& sweep, Shortlist& shortlist) noexcept {
    return HWY_DYNAMIC_DISPATCH(run_sweep)(sweep, shortlist);
}

const char* simd_target_name() noexcept {
    return HWY_DYNAMIC_DISPATCH(target_name)();
}

}  // namespace ionpilot
#endif
