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

/// The scores of a run of blocks. Scoring them all before offering any keeps the gathers clear of branches.
struct Batch {
    static constexpr std::uint32_t max_blocks = 48;
    struct alignas(64) Row : std::array<std::int32_t, block_lanes> {};

    BlockRange blocks;
    std::array<Row, max_blocks> masses;
    /// By block and order. Forms outside the window have the lowest key.
    std::array<std::array<Row, max_decoys_per_target + 1>, max_blocks> keys;
    Row best_in_lane;
};

HWY_INLINE Vector key_of(Vector score, FormId first_form, int order) {
    const hn::RebindToUnsigned<Lanes> du;
    const auto hash = hn::Add(hn::Mul(hn::Iota(du, first_form), hn::Set(du, tie_form_factor)),
                              hn::Set(du, order * tie_order_factor));
    return hn::Or(hn::ShiftLeft<8>(score), hn::BitCast(Lanes(), hn::ShiftRight<24>(hash)));
}

/// Scores one vector's worth of a block's lanes, and returns how many of those forms are in the window.
HWY_INLINE std::size_t score_lanes(const Sweep& sweep, std::uint32_t block, std::size_t lane, Batch& batch) {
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
    hn::Store(mass, d, &batch.masses[block - batch.blocks.begin][lane]);
    // An unused lane has no mass, so it is below any window.
    const Mask in_window = hn::And(hn::Gt(mass, hn::Set(d, std::max(sweep.low - 1, 0))),
                                   hn::Lt(mass, hn::Set(d, sweep.high + 1)));
    const std::size_t forms = hn::CountTrue(d, in_window);

    const Vector bond_cost = hn::Set(d, sweep.bond_cost);
    const Vector shared = hn::Add(evidence_at(last, sweep), hn::Set(d, sweep.prior - sweep.bond_cost));
    Vector best = hn::Load(d, &batch.best_in_lane[lane]);
    for (int order = 0; order < index.decoy_orders().count(); ++order) {
        Vector suffix = last;
        Vector score = shared;
        for (const std::uint8_t step : index.decoy_orders().steps(order, forms > 0 ? columns.size() : 0)) {
            const Vector residue = hn::Load(d, inner[step].data());
            suffix = hn::Add(suffix, residue);
            score = hn::Add(score, hn::IfThenElseZero(hn::Gt(residue, hn::Zero(d)),
                                                      hn::Sub(evidence_at(suffix, sweep), bond_cost)));
        }
        const Vector key =
            hn::IfThenElse(in_window, key_of(score, static_cast<FormId>(block * block_lanes + lane), order),
                           hn::Set(d, Shortlist::lowest_key));
        hn::Store(key, d, &batch.keys[block - batch.blocks.begin][order][lane]);
        best = hn::Max(best, key);
    }
    hn::Store(best, d, &batch.best_in_lane[lane]);
    return forms;
}

/// Offers the keys from `least` up to but not including `limit`.
HWY_INLINE void offer_between(const Sweep& sweep, const Batch& batch, std::int32_t least, std::int32_t limit,
                              Shortlist& shortlist) {
    const Lanes d;
    for (std::uint32_t block = batch.blocks.begin; block < batch.blocks.end; ++block) {
        const std::size_t row = block - batch.blocks.begin;
        for (int order = 0; order < sweep.index.decoy_orders().count(); ++order) {
            const Batch::Row& keys = batch.keys[row][order];
            const Vector below = hn::Set(d, std::max(least, shortlist.threshold()) - 1);
            unsigned wanted = 0;
            for (std::size_t lane = 0; lane < block_lanes; lane += lanes) {
                const Vector key = hn::Load(d, &keys[lane]);
                std::array<std::uint8_t, 8> bits{};
                hn::StoreMaskBits(d, hn::And(hn::Gt(key, below), hn::Lt(key, hn::Set(d, limit))),
                                  bits.data());
                wanted |= (bits[0] | bits[1] << 8) << lane;
            }
            for (; wanted != 0; wanted &= wanted - 1) {
                const int lane = std::countr_zero(wanted);
                offer_form(sweep, block * block_lanes + lane, order, batch.masses[row][lane], keys[lane],
                           shortlist);
            }
        }
    }
}

/// A key that `count` forms reach, each in a different lane; the lowest if there are not so many lanes.
HWY_INLINE std::int32_t key_reached_by(std::size_t count, const Batch::Row& best_in_lane) {
    std::int32_t reached = Shortlist::lowest_key;
    for (const std::int32_t key : best_in_lane) {
        std::uint32_t as_good = 0;
        for (const std::int32_t other : best_in_lane) as_good += other >= key ? 1 : 0;
        reached = std::max(reached, as_good >= count ? key : Shortlist::lowest_key);
    }
    return reached;
}

}  // namespace

std::uint32_t run_sweep(const Sweep& sweep, Shortlist& shortlist) {
    const BlockRange blocks = sweep.index.blocks_between(sweep.low, sweep.high);
    std::size_t targets = 0;
    Batch batch;
    for (std::uint32_t begin = blocks.begin; begin < blocks.end; begin += Batch::max_blocks) {
        batch.blocks = {begin, std::min(blocks.end, begin + Batch::max_blocks)};
        batch.best_in_lane.fill(Shortlist::lowest_key);
        for (std::uint32_t block = begin; block < batch.blocks.end; ++block) {
            if (block + 3 < blocks.end) sweep.index.prefetch({block + 3, block + 4});
            for (std::size_t lane = 0; lane < block_lanes; lane += lanes)
                targets += score_lanes(sweep, block, lane, batch);
        }
        // The keys above the cut fill the list, unless some are forms of one peptide or void decoys.
        const std::int32_t cut = key_reached_by(shortlist.size_when_full(), batch.best_in_lane);
        offer_between(sweep, batch, cut, std::numeric_limits<std::int32_t>::max(), shortlist);
        if (shortlist.threshold() < cut) offer_between(sweep, batch, Shortlist::lowest_key, cut, shortlist);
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
