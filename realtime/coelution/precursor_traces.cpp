#include "coelution/precursor_traces.h"

#include <algorithm>
#include <cmath>

#include "chemistry/mass.h"

namespace ionpilot {
namespace {

constexpr Tolerance same_ion = Tolerance::ppm(12);
/// An envelope that begins this far below a window, or ends this far above, may reach into it.
constexpr Mz envelope_reach = 3;

using FirstIsotopes = std::array<float, 4>;

/// Poisson's approximation to averagine.
FirstIsotopes first_isotopes(Mass mass) noexcept {
    const auto neutrons = static_cast<float>(mass / 1800);
    FirstIsotopes shares{std::exp(-neutrons)};
    for (std::size_t i = 1; i < shares.size(); ++i)
        shares[i] = shares[i - 1] * neutrons / static_cast<float>(i);
    return shares;
}

/// A quadrupole's edges are soft.
float share_passed(Mz mono_mz, Charge charge, const FirstIsotopes& shares, MzRange window) noexcept {
    constexpr Mz edge_width = 0.4;
    float passed = 0;
    for (Mz mz = mono_mz; const float share : shares) {
        const Mz inside = std::min(mz - window.low, window.high - mz);
        passed += share * static_cast<float>(std::clamp(0.5 + inside / edge_width, 0.0, 1.0));
        mz += isotope_spacing(charge);
    }
    return passed;
}

float highest_near(Mz mz, const Peaks& peaks) noexcept {
    const Mz reach = same_ion.at(mz);
    float highest = 0;
    for (auto at = std::ranges::lower_bound(peaks.mz, mz - reach); at != peaks.mz.end() && *at <= mz + reach;
         ++at)
        highest = std::max(highest, peaks.intensity[static_cast<std::size_t>(at - peaks.mz.begin())]);
    return highest;
}

}  // namespace

PrecursorTraces::PrecursorTraces() : analyser_({.max_peaks = max_peaks}) {}

void PrecursorTraces::begin(const Visit& centre) noexcept {
    centre_ = centre;
    by_time_.clear();
}

void PrecursorTraces::add_survey(const Scan& survey) noexcept {
    Slice& slice = slices_[by_time_.size()];
    slice.header = survey.header;
    slice.store.clear();
    const auto mz = survey.peaks.mz;
    for (auto at = std::ranges::lower_bound(mz, centre_.window.low - envelope_reach);
         at != mz.end() && *at <= centre_.window.high + envelope_reach; ++at)
        slice.store.add(*at, survey.peaks.intensity[static_cast<std::size_t>(at - mz.begin())]);
    slice.peaks = slice.store.finish();

    by_time_.push_back(&slice);
    for (auto* at = by_time_.end() - 1; at != by_time_.begin() && at[-1]->header.time_s > slice.header.time_s;
         --at)
        std::swap(at[-1], at[0]);
}

std::span<const Envelope> PrecursorTraces::find_envelopes() noexcept {
    envelopes_.clear();
    analyser_.reset();
    const auto* after = std::ranges::find_if(
        by_time_, [&](const Slice* slice) { return slice->header.time_s > centre_.time_s; });
    if (after != by_time_.begin()) add_envelopes_of(*after[-1]);
    if (after != by_time_.end()) add_envelopes_of(**after);
    return envelopes_;
}

void PrecursorTraces::add_envelopes_of(const Slice& slice) noexcept {
    constexpr float least_passed = 0.25F;
    const std::span<const Envelope> earlier = envelopes_;
    for (const Envelope& envelope : analyser_.analyse({slice.header, {}, slice.peaks})) {
        const auto is_the_same = [&](const Envelope& other) {
            return other.charge == envelope.charge &&
                   std::abs(other.mono_mz - envelope.mono_mz) < same_ion.at(other.mono_mz);
        };
        const FirstIsotopes shares = first_isotopes(envelope.mono_mz * envelope.charge);
        if (share_passed(envelope.mono_mz, envelope.charge, shares, centre_.window) >= least_passed &&
            !envelopes_.full() && std::ranges::none_of(earlier, is_the_same))
            envelopes_.push_back(envelope);
    }
}

IonTrace PrecursorTraces::trace(Mz mono_mz, Charge charge, std::span<const Visit> visits) const noexcept {
    IonTrace trace{};
    if (by_time_.empty()) return trace;
    const FirstIsotopes shares = first_isotopes(mono_mz * charge);
    const Mz apex_mz = mono_mz + isotope_spacing(charge) *
                                     static_cast<double>(std::ranges::max_element(shares) - shares.begin());
    std::array<float, Neighbourhood::max_surveys> heights{};
    for (std::size_t i = 0; i < by_time_.size(); ++i) heights[i] = highest_near(apex_mz, by_time_[i]->peaks);

    const auto time_of = [&](std::size_t i) { return by_time_[i]->header.time_s; };
    for (std::size_t v = 0; v < visits.size(); ++v) {
        const RunTime time_s = visits[v].time_s;
        std::size_t next = 0;
        while (next + 1 < by_time_.size() && time_of(next) < time_s) ++next;
        float height = heights[next];
        if (next > 0 && time_s < time_of(next)) {
            const double back = (time_of(next) - time_s) / (time_of(next) - time_of(next - 1));
            height = std::lerp(height, heights[next - 1], static_cast<float>(back));
        }
        trace[v] = height * share_passed(mono_mz, charge, shares, visits[v].window);
    }
    return trace;
}

}  // namespace ionpilot
