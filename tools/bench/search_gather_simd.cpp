#include <array>

#include "base/random.h"
#include "bench/search_gather.h"
#include "index/index_layout.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bench/search_gather_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace ionpilot::bench::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

std::int32_t run_bare_gathers(const std::uint8_t* table, std::int32_t cells, std::size_t look_ups) {
    const hn::CappedTag<std::int32_t, block_lanes> d;
    Random random(look_ups);
    std::array<std::int32_t, block_lanes> strides;
    for (std::int32_t& stride : strides) stride = static_cast<std::int32_t>(random.below(cells));

    // Each lane circles the table with a stride of its own, so that an address costs next to nothing.
    const auto stride = hn::LoadU(d, strides.data());
    const auto size = hn::Set(d, cells);
    auto offset = stride;
    auto sum = hn::Zero(d);
    for (std::size_t done = 0; done < look_ups; done += hn::Lanes(d)) {
        sum = hn::Xor(sum, hn::GatherOffset(d, reinterpret_cast<const std::int32_t*>(table), offset));
        offset = hn::Sub(offset, stride);
        offset = hn::Add(offset, hn::And(hn::BroadcastSignBit(offset), size));
    }
    return hn::GetLane(hn::MaxOfLanes(d, sum));
}

}  // namespace ionpilot::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ionpilot::bench {

HWY_EXPORT(run_bare_gathers);

std::int32_t run_bare_gathers(const std::uint8_t* table, std::int32_t cells, std::size_t look_ups) {
    return HWY_DYNAMIC_DISPATCH(run_bare_gathers)(table, cells, look_ups);
}

}  // namespace ionpilot::bench
#endif
