#include "coelution/timeline.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <limits>

namespace ionpilot {
namespace {

/// Picks scans that saw one m/z, on one side of a window, each far enough beyond the last.
struct Probe {
    Mz mz = 0;
    std::size_t wanted = 0;
    Seconds nearest_s = 0;

    [[nodiscard]] bool picks(MzRange seen, Seconds distance_s, Seconds spacing_s) noexcept {
        if (wanted == 0 || distance_s < nearest_s || !seen.contains(mz)) return false;
        --wanted;
        nearest_s = distance_s + spacing_s;
        return true;
    }
};

/// Staggered and moving windows cover the parts of a window in different scans.
constexpr std::size_t parts_of_a_window = 4;

}  // namespace

Timeline::Timeline(Seconds peak_width_s)
    : spacing_s_(0.1 * peak_width_s), reach_s_(0.6 * peak_width_s), ring_(capacity) {}

void Timeline::add(const ScanHeader& scan, ScanHandle handle) noexcept {
    assert(!full());
    constexpr MzRange everything{0, std::numeric_limits<Mz>::max()};
    const bool survey = scan.level == 1;
    const MzRange range =
        survey ? (scan.range.empty() ? everything : scan.range) : scan.precursors.front().isolation;
    at(end_++) = {scan.time_s, range, scan.faims_volts, handle, survey};
    skip_surveys();
}

void Timeline::skip_surveys() noexcept {
    while (waiting_ < end_ && at(waiting_).survey) ++waiting_;
}

std::optional<Neighbourhood> Timeline::take_window(RunTime now) noexcept {
    if (waiting_ == end_) return std::nullopt;
    Entry& centre = at(waiting_);
    const Seconds waited_s = std::abs(now - centre.time_s);
    if (waited_s < 2 * spacing_s_) return std::nullopt;
    Neighbourhood found{.centre = centre.handle};
    if (!gather(1, found) && waited_s <= reach_s_) return std::nullopt;
    gather(-1, found);
    found.thorough = centre.thorough = !repeats_a_thorough_window();
    ++waiting_;
    skip_surveys();
    return found;
}

bool Timeline::gather(int direction, Neighbourhood& found) noexcept {
    const Entry& centre = at(waiting_);
    Probe survey{centre.range.centre(), Neighbourhood::max_surveys / 2};
    std::array<Probe, parts_of_a_window> parts;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        const double along = (static_cast<double>(i) + 0.5) / parts_of_a_window;
        parts[i] = {std::lerp(centre.range.low, centre.range.high, along),
                    Neighbourhood::max_visits / parts_of_a_window / 2, spacing_s_};
    }
    // Walking back from the first place of all wraps round, and so ends the loop too.
    for (std::uint64_t place = waiting_ + direction; place >= begin_ && place < end_; place += direction) {
        const Entry& other = at(place);
        const Seconds distance_s = std::abs(other.time_s - centre.time_s);
        if (distance_s > reach_s_) break;
        if (other.range.high < centre.range.low || other.range.low > centre.range.high) continue;
        if (other.faims_volts != centre.faims_volts) continue;
        const auto picks = [&](Probe& probe) { return probe.picks(other.range, distance_s, spacing_s_); };
        if (other.survey) {
            if (picks(survey)) found.surveys.push_back(other.handle);
        } else if (std::ranges::count_if(parts, picks) > 0) {
            found.visits.push_back(other.handle);
        }
        if (survey.wanted == 0 && std::ranges::count(parts, 0U, &Probe::wanted) == std::ssize(parts))
            return true;
    }
    return false;
}

bool Timeline::repeats_a_thorough_window() noexcept {
    const Entry& centre = at(waiting_);
    for (std::uint64_t place = waiting_; place-- > begin_;) {
        const Entry& other = at(place);
        if (std::abs(centre.time_s - other.time_s) >= spacing_s_ / 2) break;
        if (other.thorough && other.faims_volts == centre.faims_volts &&
            other.range.contains(centre.range.centre()))
            return true;
    }
    return false;
}

std::optional<ScanHandle> Timeline::drop_unneeded(RunTime now) noexcept {
    const RunTime earliest_window_s = waiting_ < end_ ? at(waiting_).time_s : now;
    const bool needed = std::abs(earliest_window_s - at(begin_).time_s) <= reach_s_;
    return needed ? std::nullopt : drop_oldest();
}

std::optional<ScanHandle> Timeline::drop_oldest() noexcept {
    return begin_ < waiting_ ? std::optional(at(begin_++).handle) : std::nullopt;
}

}  // namespace ionpilot
