#include <algorithm>

#include <nlohmann/json.hpp>

#include "output/atomic_file.h"
#include "output/printable.h"
#include "profile/profile_output.h"
#include "profile/trace.h"
#include "run/latency_json.h"
#include "run/version.h"
#include "web/page.h"

namespace ionpilot {
namespace {

using ProfileJson = nlohmann::ordered_json;

ProfileJson depth_json(const QueueDepth& depth) {
    return {{"p50", depth.p50}, {"p99", depth.p99}, {"max", depth.max}};
}

ProfileJson slow_scan_json(const Journey& journey) {
    ProfileJson parts = ProfileJson::object();
    for (const Part part : parts_in_order) {
        if (journey.in(part).count() >= 0)
            parts[std::string(name_of(part))] = to_microseconds(journey.in(part));
    }
    return {{"scan", journey.loop.sequence()},
            {"ms_level", journey.exchange.survey ? 1 : 2},
            {"total_us", to_microseconds(journey.total())},
            {"parts_us", parts}};
}

ProfileJson profile_json(const Profile& profile) {
    const std::optional<double> highest = profile.highest_rate_sustained();
    ProfileJson json{{"version", program_version()},
                     {"method", printable(profile.method)},
                     {"source", printable(profile.source)},
                     {"scans_per_s", profile.load.scans_per_s},
                     {"duration_s", profile.load.duration_s},
                     {"scans",
                      {{"ms1", profile.surveys},
                       {"ms2", profile.fragments},
                       {"lost", profile.lost},
                       {"searched", profile.searched},
                       {"unsearched", profile.unsearched}}},
                     {"deadline_us", to_microseconds(profile.deadline)},
                     {"misses", profile.misses},
                     {"queues",
                      {{"in_flight", depth_json(profile.in_flight)},
                       {"searches_waiting", depth_json(profile.searches_waiting)}}},
                     {"highest_rate_sustained", highest ? ProfileJson(*highest) : ProfileJson()},
                     {"culprit", nullptr},
                     {"broken_budgets", profile.broken_budgets}};
    if (profile.culprit)
        json["culprit"] = {{"part", name_of(profile.culprit->part)}, {"share", profile.culprit->share}};
    for (const auto& [name, latency] : profile.rows) json["latency_us"][name] = latency_json(latency);
    for (const Journey& journey : profile.slowest) json["slowest"].push_back(slow_scan_json(journey));
    for (const auto& [scans_per_s, behind_ms, sustained] : profile.steps)
        json["rates"].push_back(
            {{"scans_per_s", scans_per_s}, {"behind_ms", behind_ms}, {"sustained", sustained}});
    for (const auto& [name, finding, advice] : profile.host)
        json["host"].push_back({{"name", name}, {"finding", finding}, {"advice", advice}});
    return json;
}

ProfileJson plots_json(std::span<const Journey> journeys) {
    constexpr std::size_t most_points = 3000;
    const std::size_t stretch = (journeys.size() + most_points - 1) / most_points;
    ProfileJson plots;
    for (std::size_t first = 0; first < journeys.size(); first += stretch) {
        const std::span<const Journey> some =
            journeys.subspan(first, std::min(stretch, journeys.size() - first));
        plots["time_s"].push_back(to_microseconds(some.front().exchange.due - journeys.front().exchange.due) /
                                  1e6);
        plots["worst_round_trip_us"].push_back(
            to_microseconds(std::ranges::max(some, {}, &Journey::round_trip).round_trip()));
        plots["worst_total_us"].push_back(
            to_microseconds(std::ranges::max(some, {}, &Journey::total).total()));
    }
    return plots;
}

}  // namespace

void write_profile_files(const Profile& profile, std::span<const Journey> journeys,
                         const std::filesystem::path& folder) {
    AtomicFile trace(folder / "trace.json");
    write_trace(journeys, profile.slowest, trace.stream());
    trace.commit();
    ProfileJson json = profile_json(profile);
    write_file_atomically(folder / "profile.json", json.dump(2) + '\n');
    json["plots"] = plots_json(journeys);
    write_file_atomically(
        folder / "profile.html",
        page_html({.title = "Profile", .data_json = json.dump(), .scripts = {"profile.js"}}));
}

}  // namespace ionpilot
