#include "profile/trace.h"

#include <algorithm>
#include <string_view>
#include <vector>

#include <fmt/format.h>

namespace ionpilot {
namespace {

/// Slices on one track must not overlap, so each of these has as many tracks as it needs.
enum class TraceGroup : std::uint8_t { adapter = 1, loop, search, socket };

std::size_t track_id(TraceGroup group, std::size_t track) noexcept {
    return 100'000 * static_cast<std::size_t>(group) + track;
}

class TraceWriter {
public:
    using Instant = Journey::Instant;

    TraceWriter(std::ostream& stream, Instant origin) : stream_(stream), origin_(origin) {
        stream_ << R"({"displayTimeUnit":"ns","traceEvents":[)";
        for (int id = 1; const std::string_view name : {"adapter", "loop", "search", "socket"}) {
            stream_ << fmt::format(R"({}{{"ph":"M","name":"process_name","pid":{},"args":{{"name":"{}"}}}})",
                                   id > 1 ? ",\n" : "\n", id, name);
            ++id;
        }
    }

    void add(const Journey& journey) {
        const Exchange& exchange = journey.exchange;
        const std::uint64_t scan = journey.loop.sequence();
        slice(TraceGroup::adapter, track_for(TraceGroup::adapter, exchange.began, exchange.answered),
              exchange.survey ? "MS1 round trip" : "MS2 round trip", exchange.began, exchange.answered, scan);
        if (const std::optional<Instant> sent = journey.loop.end_of(Stage::send)) {
            add_transit(Part::inbound, exchange.sent, journey.loop.start(), scan);
            add_transit(Part::outbound, *sent, exchange.answered, scan);
        }
        add_stages(TraceGroup::loop, journey.loop, Stage::record);
        add_stages(TraceGroup::search, journey.search, Stage::deliver);
        stream_ << fmt::format(
            ",\n"
            R"({{"ph":"C","name":"queues","pid":1,"ts":{:.3f},"args":{{"in flight":{},"searches waiting":{}}}}})",
            to_microseconds(exchange.sent - origin_), exchange.in_flight, journey.searches_waiting);
    }

    void mark_slow(const Journey& journey, std::size_t place) {
        stream_ << fmt::format(
            ",\n"
            R"({{"ph":"i","s":"p","name":"slowest {}","pid":1,"ts":{:.3f},"args":{{"scan":{}}}}})",
            place, to_microseconds(journey.exchange.began - origin_), journey.loop.sequence());
    }

    void finish() { stream_ << "\n]}\n"; }

private:
    /// An answer may be back before the loop has stamped its sending.
    void add_transit(Part part, Instant from, Instant to, std::uint64_t scan) {
        if (from < to)
            slice(TraceGroup::socket, track_for(TraceGroup::socket, from, to), name_of(part), from, to, scan);
    }

    void add_stages(TraceGroup group, const Stamps& stamps, Stage last) {
        const std::optional<Instant> finish = stamps.end_of(last);
        if (!finish) return;
        const std::size_t track = track_for(group, stamps.start(), *finish);
        stamps.for_each_stage([&](Stage stage, Instant from, Instant to) {
            slice(group, track, name_of(part_of(stage)), from, to, stamps.sequence());
        });
    }

    std::size_t track_for(TraceGroup group, Instant from, Instant to) {
        std::vector<Instant>& busy_until = tracks_[static_cast<std::size_t>(group) - 1];
        auto track = std::ranges::find_if(busy_until, [&](Instant until) { return until <= from; });
        const auto place = static_cast<std::size_t>(track - busy_until.begin());
        if (track == busy_until.end()) {
            track = busy_until.insert(track, to);
            stream_ << fmt::format(
                ",\n"
                R"({{"ph":"M","name":"thread_name","pid":{},"tid":{},"args":{{"name":"scans, lane {}"}}}})",
                static_cast<int>(group), track_id(group, place), place + 1);
        }
        *track = to;
        return place;
    }

    void slice(TraceGroup group, std::size_t track, std::string_view name, Instant from, Instant to,
               std::uint64_t scan) {
        stream_ << fmt::format(
            ",\n"
            R"({{"ph":"X","name":"{}","pid":{},"tid":{},"ts":{:.3f},"dur":{:.3f},"args":{{"scan":{}}}}})",
            name, static_cast<int>(group), track_id(group, track), to_microseconds(from - origin_),
            to_microseconds(to - from), scan);
    }

    std::ostream& stream_;
    Instant origin_;
    std::array<std::vector<Instant>, 4> tracks_;
};

}  // namespace

void write_trace(std::span<const Journey> journeys, std::span<const Journey> slowest, std::ostream& stream) {
    constexpr std::uint64_t first_scans = 5000;
    constexpr std::uint64_t scans_about_a_slow_one = 100;
    TraceWriter trace(stream, journeys.front().exchange.due);
    for (std::uint64_t scan = 1; scan <= journeys.size(); ++scan) {
        const auto is_near = [&](const Journey& slow) {
            return std::max(scan, slow.loop.sequence()) - std::min(scan, slow.loop.sequence()) <=
                   scans_about_a_slow_one;
        };
        if (scan <= first_scans || std::ranges::any_of(slowest, is_near)) trace.add(journeys[scan - 1]);
    }
    for (std::size_t place = 0; const Journey& slow : slowest) trace.mark_slow(slow, ++place);
    trace.finish();
}

}  // namespace ionpilot
