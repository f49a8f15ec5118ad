#include "profile/profile.h"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>

namespace ionpilot {
namespace {

constexpr std::size_t slowest_listed = 10;

using MaybeDuration = std::optional<Journey::Duration>;

LatencyQuantiles quantiles_over(std::span<const Journey> journeys,
                                const std::function<MaybeDuration(const Journey&)>& measure) {
    LatencyHistogram histogram;
    for (const Journey& journey : journeys) {
        if (const MaybeDuration duration = measure(journey)) histogram.record(*duration);
    }
    return LatencyQuantiles::of(histogram);
}

std::string row_name(bool survey, Part part) {
    return (survey ? "ms1." : "ms2.") + std::string(name_of(part));
}

std::vector<ProfileRow> rows_of(std::span<const Journey> journeys, const LatencyHistogram& echoes) {
    std::vector<ProfileRow> rows;
    const auto add = [&](std::string name, const std::function<MaybeDuration(const Journey&)>& measure) {
        rows.push_back({std::move(name), quantiles_over(journeys, measure)});
    };
    const auto only_if = [](bool wanted, Journey::Duration duration) {
        return wanted ? MaybeDuration(duration) : std::nullopt;
    };
    add("round_trip", [&](const Journey& j) { return only_if(j.exchange.survey, j.round_trip()); });
    rows.push_back({"echo", LatencyQuantiles::of(echoes)});
    add("ms2.round_trip", [&](const Journey& j) { return only_if(!j.exchange.survey, j.round_trip()); });
    add("identification",
        [&](const Journey& j) { return only_if(j.search.end_of(Stage::deliver).has_value(), j.total()); });
    for (const bool survey : {true, false}) {
        for (const Part part : parts_in_order) {
            const bool of_a_search = part >= part_of(Stage::queue) && part <= part_of(Stage::deliver);
            if (survey ? of_a_search : part == part_of(Stage::envelopes)) continue;
            add(row_name(survey, part), [&](const Journey& j) {
                return only_if(j.exchange.survey == survey && j.in(part).count() >= 0, j.in(part));
            });
        }
    }
    add("schedule", [&](const Journey& j) { return MaybeDuration(j.exchange.began - j.exchange.due); });
    return rows;
}

QueueDepth depth_of(std::span<const Journey> journeys, std::uint32_t (*measure)(const Journey&)) {
    std::vector<std::uint32_t> depths(journeys.size());
    std::ranges::transform(journeys, depths.begin(), measure);
    std::ranges::sort(depths);
    return depths.empty()
               ? QueueDepth()
               : QueueDepth{depths[depths.size() / 2], depths[depths.size() * 99 / 100], depths.back()};
}

/// Those that merely waited are left out, as their time is another scan's.
std::vector<Journey> slowest_of(std::span<const Journey> journeys, std::size_t count) {
    const auto own_time = [](const Journey& journey) {
        return std::accumulate(journey.spent.begin(), journey.spent.end(), -journey.in(Part::waiting));
    };
    std::vector<Journey> slowest(std::min(count, journeys.size()));
    std::ranges::partial_sort_copy(journeys, slowest, std::greater(), own_time, own_time);
    return slowest;
}

std::optional<Culprit> culprit_among(std::span<const Journey> slowest, const Profile& profile) {
    std::array<double, part_count - 1> excess_us{};
    for (const Journey& journey : slowest) {
        for (std::size_t i = 0; i < excess_us.size(); ++i) {
            const LatencyQuantiles* usual =
                profile.row(row_name(journey.exchange.survey, static_cast<Part>(i)));
            if (usual != nullptr)
                excess_us[i] += std::max(0.0, to_microseconds(journey.spent[i]) - usual->p50_us);
        }
    }
    const auto* const most = std::ranges::max_element(excess_us);
    if (*most == 0) return std::nullopt;
    return Culprit{static_cast<Part>(most - excess_us.begin()),
                   *most / std::accumulate(excess_us.begin(), excess_us.end(), 0.0)};
}

}  // namespace

const LatencyQuantiles* Profile::row(std::string_view name) const noexcept {
    const auto found = std::ranges::find(rows, name, &ProfileRow::name);
    return found == rows.end() ? nullptr : &found->latency;
}

std::optional<double> Profile::highest_rate_sustained() const noexcept {
    const auto failed = std::ranges::find(steps, false, &RateStep::sustained);
    return failed == steps.begin() ? std::nullopt : std::optional(failed[-1].scans_per_s);
}

void summarise(std::span<const Journey> journeys, const LatencyHistogram& echoes, Profile& profile) {
    for (const Journey& journey : journeys) {
        ++(journey.exchange.survey ? profile.surveys : profile.fragments);
        profile.misses += journey.round_trip() > profile.deadline ? 1 : 0;
    }
    profile.rows = rows_of(journeys, echoes);
    profile.in_flight = depth_of(journeys, [](const Journey& journey) { return journey.exchange.in_flight; });
    profile.searches_waiting =
        depth_of(journeys, [](const Journey& journey) { return journey.searches_waiting; });
    profile.slowest = slowest_of(journeys, std::max(slowest_listed, journeys.size() / 100));
    profile.culprit = culprit_among(profile.slowest, profile);
    profile.slowest.resize(std::min(profile.slowest.size(), slowest_listed));
}

RateStep judge_step(double scans_per_s, std::span<const Journey> journeys, bool searches) {
    constexpr double tolerable_ms = 50;
    const Journey::Instant last_due = journeys.back().exchange.due;
    Journey::Instant done = last_due;
    bool all_searched = true;
    for (const Journey& journey : journeys) {
        done = std::max(done, searches ? journey.finished() : journey.exchange.answered);
        all_searched = all_searched && (journey.exchange.survey || journey.search.end_of(Stage::deliver));
    }
    const double behind_ms = to_microseconds(done - last_due) / 1000;
    return {scans_per_s, behind_ms, behind_ms <= tolerable_ms && (all_searched || !searches)};
}

}  // namespace ionpilot
