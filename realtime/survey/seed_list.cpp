#include "survey/seed_list.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <utility>

#include "chemistry/averagine.h"
#include "survey/envelope.h"
#include "survey/intensity_level.h"
#include "survey/lanes.h"

namespace ionpilot {
namespace {

/// Where one isotope step holds more peaks than this, a match at that distance would mean nothing.
constexpr std::size_t most_neighbours = 64;
/// To look at a few too many costs less than to ask after each whether it was the last.
constexpr std::size_t neighbours_at_once = 4;
constexpr std::size_t seed_padding = most_neighbours + 1 + lane_count;

/// The charges of `Seed` for four consecutive peaks.
IntLanes linked_charges(const float* mz, const float* intensity, float tolerance) noexcept {
    constexpr auto step = static_cast<float>(averagine_step);
    constexpr float least_gap = step / (max_envelope_charge + 0.4F);
    const Lanes own_mz = load_lanes(mz);
    const Lanes slack = own_mz * tolerance;
    // Averagine's next isotope is at least m/z / 1800 of its top one, or a half; a third of that will do.
    const Lanes least_intensity =
        load_lanes(intensity) * (1.0F / 3) * smaller(own_mz * (1.0F / 1800), Lanes{} + 0.5F);

    IntLanes charges{};
    const auto link = [&](std::size_t next) {
        const Lanes gap = load_lanes(mz + next) - own_mz;
        const IntLanes charge =
            __builtin_convertvector(step / larger(gap, Lanes{} + least_gap) + 0.5F, IntLanes);
        const Lanes multiple = __builtin_convertvector(charge, Lanes);
        const Lanes error = gap * multiple - step;
        const IntLanes linked =
            (larger(error, -error) <= slack * multiple) & (load_lanes(intensity + next) > least_intensity);
        // 1 << charge, by way of a float's exponent: SSE2 cannot shift each lane by its own count.
        charges |= linked & __builtin_convertvector(std::bit_cast<Lanes>((charge + 127) << 23), IntLanes);
    };
    for (std::size_t next = 1; next <= most_neighbours; next += neighbours_at_once) {
        for (std::size_t i = 0; i < neighbours_at_once; ++i) link(next + i);
        const Lanes gap = load_lanes(mz + next + neighbours_at_once) - own_mz;
        const auto near = std::bit_cast<std::array<std::uint64_t, 2>>(gap < step + slack);
        if ((near[0] | near[1]) == 0) break;
    }
    return charges;
}

}  // namespace

SeedList::SeedList(std::size_t capacity)
    : mz_(capacity + seed_padding), intensity_(mz_.size()), by_mz_(mz_.size()), by_intensity_(capacity) {}

std::span<const Seed> SeedList::list(Peaks peaks, float tolerance) noexcept {
    const std::span<const Seed> seeds = in_mz_order(peaks, tolerance);
    const auto grade_of = [&](Seed seed) { return intensity_grade(peaks.intensity[seed.peak - 1]); };

    std::array<PeakNumber, intensity_grades> places{};
    std::size_t grade = 0;
    for (const Seed seed : seeds) {
        ++places[grade_of(seed)];
        grade = std::max<std::size_t>(grade, grade_of(seed));
    }
    for (std::size_t placed = 0; placed < seeds.size(); --grade) {
        placed += std::exchange(places[grade], static_cast<PeakNumber>(placed));
    }
    for (const Seed seed : seeds) by_intensity_[places[grade_of(seed)]++] = seed;
    return {by_intensity_.data(), seeds.size()};
}

std::span<const Seed> SeedList::in_mz_order(Peaks peaks, float tolerance) noexcept {
    std::ranges::transform(peaks.mz, mz_.begin(), [](Mz mz) { return static_cast<float>(mz); });
    std::copy(peaks.intensity.begin(), peaks.intensity.end(), intensity_.begin());
    // Gaps to and among the padding are infinite or not a number, and so never near.
    std::fill_n(&mz_[peaks.size()], seed_padding, std::numeric_limits<float>::infinity());

    std::size_t count = 0;
    for (std::size_t first = 0; first < peaks.size(); first += lane_count) {
        const IntLanes charges = linked_charges(&mz_[first], &intensity_[first], tolerance);
#pragma GCC unroll 4
        for (int lane = 0; lane < lane_count; ++lane) {
            by_mz_[count] = {static_cast<PeakNumber>(first + lane + 1),
                             static_cast<std::uint16_t>(charges[lane])};
            count += charges[lane] != 0 ? 1 : 0;
        }
    }
    return {by_mz_.data(), count};
}

}  // namespace ionpilot
