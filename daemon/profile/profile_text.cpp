#include <algorithm>
#include <functional>

#include <fmt/format.h>

#include "output/printable.h"
#include "profile/profile_output.h"

namespace ionpilot {
namespace {

std::string rows_text(const Profile& profile) {
    std::string text = fmt::format("{:<18}{:>9}{:>10}{:>10}{:>10}{:>10}{:>10}\n", "microseconds", "count",
                                   "p50", "p90", "p99", "p99.9", "max");
    for (const auto& [name, row] : profile.rows) {
        if (row.count == 0) continue;
        if (name.ends_with(".inbound") || name == "schedule") text += '\n';
        text += fmt::format("{:<18}{:>9}{:>10.1f}{:>10.1f}{:>10.1f}{:>10.1f}{:>10.1f}\n", name, row.count,
                            row.p50_us, row.p90_us, row.p99_us, row.p999_us, row.max_us);
        if (name != "echo") continue;
        const LatencyQuantiles& ours = *profile.row("round_trip");
        text += fmt::format("{:<27}{:>10.2f}{:>10.2f}{:>10.2f}{:>10.2f}{:>10.2f}\n", "round_trip / echo",
                            ours.p50_us / row.p50_us, ours.p90_us / row.p90_us, ours.p99_us / row.p99_us,
                            ours.p999_us / row.p999_us, ours.max_us / row.max_us);
    }
    return text;
}

std::string highest_rate_text(const Profile& profile) {
    const std::optional<double> highest = profile.highest_rate_sustained();
    if (!highest) return "not even this one";
    const auto failed = std::ranges::find(profile.steps, false, &RateStep::sustained);
    return fmt::format("{:.0f} scans a second, {}", *highest,
                       failed == profile.steps.end() ? "the highest tried"
                                                     : fmt::format("and not {:.0f}", failed->scans_per_s));
}

std::string slow_scan_text(const Journey& journey) {
    constexpr std::size_t parts_named = 3;
    auto parts = parts_in_order;
    std::ranges::stable_sort(parts, std::greater(), [&](Part part) { return journey.in(part); });
    std::string text = fmt::format("  scan {:<8} MS{} {:>9.0f} us:", journey.loop.sequence(),
                                   journey.exchange.survey ? 1 : 2, to_microseconds(journey.total()));
    for (const Part part : std::span(parts).first(parts_named))
        text += fmt::format(" {} {:.0f},", name_of(part), to_microseconds(journey.in(part)));
    text.back() = '\n';
    return text;
}

}  // namespace

std::string host_text(std::span<const HostCheck> checks) {
    std::string text = "This machine\n";
    for (const auto& [name, finding, advice] : checks) {
        text += fmt::format("  {:<20}{}\n", name, finding);
        if (!advice.empty()) text += fmt::format("  {:<20}-> {}\n", "", advice);
    }
    return text;
}

std::string profile_text(const Profile& profile) {
    std::string text = fmt::format("{} on {}: {:g} scans a second for {:g} s\n\n{}\n",
                                   printable(profile.method), printable(profile.source),
                                   profile.load.scans_per_s, profile.load.duration_s, rows_text(profile));
    const auto line = [&](std::string_view name, const std::string& value) {
        text += fmt::format("{:<22}{}\n", name, value);
    };
    const auto depth = [](const QueueDepth& queue) {
        return fmt::format("{} at p50, {} at p99, {} at most", queue.p50, queue.p99, queue.max);
    };
    line("scans", fmt::format("{} MS1 and {} MS2; {} lost; {} searched, {} left unsearched", profile.surveys,
                              profile.fragments, profile.lost, profile.searched, profile.unsearched));
    line("deadline misses", fmt::format("{} round trips over {:g} ms", profile.misses,
                                        to_microseconds(profile.deadline) / 1000));
    line("scans in flight", depth(profile.in_flight));
    line("searches waiting", depth(profile.searches_waiting));
    line("rate sustained", highest_rate_text(profile));

    text += "\nThe slowest scans, waiting aside";
    if (profile.culprit)
        text += fmt::format(", lost {:.0f}% of their extra time in: {}", 100 * profile.culprit->share,
                            name_of(profile.culprit->part));
    text += '\n';
    if (!profile.highest_rate_sustained())
        text += "  The rate is too high, so scans wait behind each other more than any stage shows.\n";
    for (const Journey& journey : profile.slowest) text += slow_scan_text(journey);
    return text + '\n' + host_text(profile.host);
}

}  // namespace ionpilot
