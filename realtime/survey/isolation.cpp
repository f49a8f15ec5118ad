#include "survey/isolation.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "survey/ladder.h"

namespace ionpilot {
namespace {

constexpr Mz usual_isolation_width = 2;
/// Some files round the selected m/z to two decimals.
constexpr Mz selected_mz_rounding = 0.005;

/// Which of an envelope's isotopes lies within `slack` of an m/z.
std::optional<int> isotope_at(const Envelope& envelope, Mz mz, Mz slack) noexcept {
    const Mz spacing = rung_spacings[envelope.charge];
    const double steps = (mz - envelope.mono_mz) / spacing + 0.5;
    if (steps < 0 || steps >= envelope.isotopes) return std::nullopt;
    const int isotope = static_cast<int>(steps);
    if (std::abs(envelope.mono_mz + isotope * spacing - mz) > slack) return std::nullopt;
    return isotope;
}

bool reaches_into(const Envelope& envelope, MzRange window) noexcept {
    const Mz end = envelope.mono_mz + envelope.isotopes * double{rung_spacings[envelope.charge]};
    return std::max(envelope.mono_mz, window.low) <= std::min(end, window.high);
}

bool same_species(const Envelope& a, const Envelope& b, float tolerance) noexcept {
    return a.charge == b.charge && std::abs(a.mono_mz - b.mono_mz) <= tolerance * a.mono_mz;
}

/// The envelope that has a peak at the selected m/z: one of the stated charge if there is one, and otherwise
/// the strongest in the newest survey that has any.
const Envelope* targeted_envelope(Mz selected, Charge stated, const SurveyHistory::Recent& surveys) noexcept {
    const Envelope* first = nullptr;
    for (const AnalysedSurvey* survey : surveys) {
        const Mz slack = selected * survey->tolerance + selected_mz_rounding;
        for (const Envelope& envelope : survey->envelopes) {
            if (!reaches_into(envelope, {selected - slack, selected + slack})) continue;
            if (!isotope_at(envelope, selected, slack)) continue;
            if (stated == 0 || envelope.charge == stated) return &envelope;
            if (first == nullptr) first = &envelope;
        }
    }
    return first;
}

/// When the list is full, the smallest share that is not the targeted one gives way.
void insert_by_share(PrecursorCalls& calls, const PrecursorCall& call) noexcept {
    if (calls.full()) {
        if (call.share <= calls.back().share) return;
        calls.pop_back();
    }
    calls.push_back(call);
    for (auto* at = calls.end() - 1; at != calls.begin() && !at[-1].targeted && at[-1].share < at->share;
         --at) {
        std::swap(at[-1], at[0]);
    }
}

}  // namespace

float isolation_purity(const Envelope& envelope, MzRange window, const AnalysedSurvey& survey,
                       const PatternTable& patterns) noexcept {
    const Mz slack = envelope.apex_mz * survey.tolerance;
    const int apex = envelope.apex_isotope;
    const auto& shares = patterns.at(static_cast<float>(envelope.apex_mz * envelope.charge)).shares;
    const float scale = envelope.apex_intensity / shares[apex];

    const Peaks peaks = survey.peaks;
    double own = 0;
    double all = 0;
    auto i = static_cast<std::size_t>(std::ranges::lower_bound(peaks.mz, window.low) - peaks.mz.begin());
    for (; i < peaks.size() && peaks.mz[i] <= window.high; ++i) {
        all += peaks.intensity[i];
        if (const std::optional<int> isotope = isotope_at(envelope, peaks.mz[i], slack)) {
            own += isotope == apex
                       ? std::min(peaks.intensity[i], envelope.apex_intensity)
                       : own_intensity(peaks.intensity[i], scale * shares[*isotope], *isotope - apex, 0);
        }
    }
    return all > 0 ? static_cast<float>(own / all) : 0;
}

PrecursorCalls isolated_envelopes(const Precursor& precursor, const SurveyHistory::Recent& surveys,
                                  const PatternTable& patterns) noexcept {
    const bool has_window = !precursor.isolation.empty();
    if (surveys.empty() || (precursor.mz <= 0 && !has_window)) return {};
    const Mz selected = precursor.mz > 0 ? precursor.mz : precursor.isolation.centre();
    const MzRange window =
        has_window ? precursor.isolation : MzRange::around(selected, usual_isolation_width);

    const AnalysedSurvey& newest = *surveys.front();
    const auto call_of = [&](const Envelope& envelope, bool targeted) {
        return PrecursorCall{.mono_mz = envelope.mono_mz,
                             .charge = envelope.charge,
                             .share = isolation_purity(envelope, window, newest, patterns),
                             .fit = envelope.fit,
                             .targeted = targeted};
    };

    PrecursorCalls calls;
    const Envelope* targeted = targeted_envelope(selected, precursor.charge, surveys);
    if (targeted != nullptr) calls.push_back(call_of(*targeted, true));
    for (const Envelope& envelope : newest.envelopes) {
        if (!reaches_into(envelope, window)) continue;
        if (targeted != nullptr && same_species(envelope, *targeted, newest.tolerance)) continue;
        const PrecursorCall call = call_of(envelope, false);
        if (call.share > 0) insert_by_share(calls, call);
    }
    return calls;
}

}  // namespace ionpilot
