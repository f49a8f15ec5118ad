#include "conform/trial_requests.h"

#include <algorithm>
#include <cmath>
#include <string_view>

#include <fmt/format.h>

#include "acquisition/request_limits.h"
#include "acquisition/setting_names.h"

namespace ionpilot::conform {
namespace {

template <typename List, typename Value>
Value offered_or_first(const List& offered, Value wanted) {
    return offered.empty() || std::ranges::find(offered, wanted) != offered.end() ? wanted : offered.front();
}

float capped(float wanted, float limit) {
    return limit == 0 ? wanted : std::min(wanted, limit);
}

/// The part of `wanted` inside the limit, or the limit if there is none.
MzRange clipped(MzRange wanted, MzRange limit) {
    if (limit.empty()) return wanted;
    const MzRange shared{std::max(wanted.low, limit.low), std::min(wanted.high, limit.high)};
    return shared.empty() ? limit : shared;
}

/// `place` runs from 0 to 1 across the m/z of most peptides.
MzRange trial_window_at(const Capabilities& has, double place) {
    const MzRange span = clipped({400, 1000}, has.isolation_range);
    const Mz widest = has.max_isolation_width == 0 ? span.width() : has.max_isolation_width;
    return MzRange::around(span.low + place * span.width(),
                           std::min(std::max(2.0, has.min_isolation_width), widest));
}

Fragmentation trial_fragmentation(const Capabilities& has, Activation wanted, float energy) {
    Fragmentation result{.activation = offered_or_first(has.activations, wanted)};
    if (uses_collisions(result.activation)) result.energies = {capped(energy, has.max_energy)};
    return result;
}

Request trial_survey(const Capabilities& has) {
    Request request{.polarity = offered_or_first(has.polarities, Polarity::positive),
                    .detection = {.range = clipped({380, 1420}, has.scan_range),
                                  .max_fill_ms = capped(20, has.max_fill_ms)}};
    if (!has.analysers.empty())
        request.detection.analyser = offered_or_first(has.analysers, Analyser::orbitrap);
    if (!has.resolutions.empty()) request.detection.resolution = offered_or_first(has.resolutions, 30'000.0F);
    return request;
}

Request trial_ms2(const Capabilities& has, double place, float energy) {
    Request request = trial_survey(has);
    request.level = 2;
    request.detection.range = clipped({150, 1300}, has.scan_range);
    request.isolation = trial_window_at(has, place);
    request.precursor_mz = request.isolation.centre();
    request.charge = 2;
    request.fragmentation = trial_fragmentation(has, Activation::hcd, energy);
    return request;
}

Request trial_ms3(const Capabilities& has) {
    Request request = trial_ms2(has, 0.41, 0);
    request.level = 3;
    request.fragmentation = trial_fragmentation(has, Activation::cid, 35);
    request.notches = {trial_window_at(has, 0.23)};
    if (has.max_notches != 1) request.notches.push_back(trial_window_at(has, 0.67));
    request.notch_fragmentation = trial_fragmentation(has, Activation::hcd, 55);
    return request;
}

/// Keeps the first difference between what was asked and what a scan states.
struct Comparison {
    std::optional<std::string> difference;

    void differs(std::string_view name, const auto& asked, const auto& got) {
        if (!difference) difference = fmt::format("{} {}, not {}", name, got, asked);
    }
    void number(std::string_view name, double asked, double got, double tolerance) {
        if (asked != 0 && got != 0 && std::abs(asked - got) > tolerance)
            differs(name, fmt::format("{:g}", asked), fmt::format("{:g}", got));
    }
    template <typename Enum>
    void choice(std::string_view name, Enum asked, Enum got, const auto& spellings) {
        if (asked != Enum::unknown && got != Enum::unknown && asked != got)
            differs(name, spell(asked, spellings), spell(got, spellings));
    }

    // The tolerances allow for an instrument that rounds what it reports.
    void detection(const Detection& asked, const ScanHeader& got) {
        choice("analyser", asked.analyser, got.analyser, analyser_spellings);
        number("first m/z", asked.range.low, got.range.low, 1);
        number("last m/z", asked.range.high, got.range.high, 1);
        number("resolution", asked.resolution, got.resolution, 0.2 * asked.resolution);
        if (got.fill_time_ms > asked.max_fill_ms) number("fill time", asked.max_fill_ms, got.fill_time_ms, 1);
    }
    void isolation(const Request& asked, const ScanHeader& got) {
        const Precursor first = got.precursors.empty() ? Precursor{} : got.precursors.front();
        const Mz centre = first.isolation.empty() ? first.mz : first.isolation.centre();
        if (centre == 0) differs("precursor", fmt::format("{:g}", asked.precursor_mz), "unstated");
        number("precursor", asked.isolation.centre(), centre, 0.05);
        number("isolation width", asked.isolation.width(), first.isolation.width(), 0.1);
        const auto notches = std::ranges::count(got.precursors, 2, &Precursor::stage);
        number("notch count", static_cast<double>(asked.notches.size()), static_cast<double>(notches), 0);
    }
    void fragmentation(const Fragmentation& asked, const ScanHeader& got) {
        choice("activation", asked.activation, got.activation, activation_spellings);
        if (!asked.energies.empty()) number("energy", asked.energies.front(), got.energy, 0.5);
    }
};

}  // namespace

std::vector<Request> ordinary_requests(const Capabilities& instrument) {
    std::vector<Request> requests{trial_survey(instrument), trial_ms2(instrument, 0.37, 27),
                                  trial_ms2(instrument, 0.71, 33), trial_ms2(instrument, 0.13, 24)};
    if (instrument.max_level >= 3) requests.push_back(trial_ms3(instrument));
    requests.push_back(trial_survey(instrument));
    if (const auto& faims = instrument.faims)
        requests.back().faims_volts = std::min(std::max(-45.0F, faims->low_volts), faims->high_volts);
    std::erase_if(requests, [&](const Request& request) { return !can_run(instrument, request); });
    return requests;
}

std::optional<Request> excessive_request(const Capabilities& instrument) {
    Request survey = trial_survey(instrument);
    Request ms2 = trial_ms2(instrument, 0.5, 27);
    if (!instrument.scan_range.empty()) {
        survey.detection.range.high = instrument.scan_range.high + 100;
    } else if (instrument.max_fill_ms > 0) {
        survey.detection.max_fill_ms = instrument.max_fill_ms + 10;
    } else if (instrument.max_agc_target > 0) {
        survey.detection.agc_target = instrument.max_agc_target * 1.1F;
    } else if (!instrument.isolation_range.empty()) {
        ms2.precursor_mz = instrument.isolation_range.high + 100;
        ms2.isolation = MzRange::around(ms2.precursor_mz, ms2.isolation.width());
    } else if (instrument.max_isolation_width > 0) {
        ms2.isolation.high = ms2.isolation.low + instrument.max_isolation_width + 1;
    } else if (instrument.max_energy > 0) {
        ms2.fragmentation.energies = {instrument.max_energy + 1};
    }
    for (const Request& request : {survey, ms2}) {
        if (!can_run(instrument, request)) return request;
    }
    return instrument.max_level == 2 ? std::optional(trial_ms3(instrument)) : std::nullopt;
}

std::optional<std::string> departure(const Request& asked, const ScanHeader& got) {
    Comparison compare;
    compare.number("level", asked.level, got.level, 0);
    compare.choice("polarity", asked.polarity, got.polarity, polarity_spellings);
    compare.number("FAIMS voltage", asked.faims_volts.value_or(0), got.faims_volts.value_or(0), 0.5);
    compare.detection(asked.detection, got);
    if (asked.level > 1) {
        compare.isolation(asked, got);
        compare.fragmentation(asked.level == 2 ? asked.fragmentation : asked.notch_fragmentation, got);
    }
    return compare.difference;
}

}  // namespace ionpilot::conform
