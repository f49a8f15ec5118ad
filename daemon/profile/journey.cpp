#include "profile/journey.h"

#include <algorithm>
#include <charconv>
#include <initializer_list>
#include <string>

#include "output/tsv_reader.h"

namespace ionpilot {
namespace {

/// When one kind of thread finished each piece of its work.
class WorkEnds {
public:
    void add(std::optional<Journey::Instant> end) {
        if (end) ends_.push_back(*end);
    }
    void sort() { std::ranges::sort(ends_); }

    /// For how much of a wait the thread was still at earlier work.
    [[nodiscard]] Journey::Duration busy_between(Journey::Instant from, Journey::Instant to) const {
        const auto later = std::ranges::lower_bound(ends_, to);
        return later == ends_.begin() ? Journey::Duration() : std::max(later[-1], from) - from;
    }

private:
    std::vector<Journey::Instant> ends_;
};

/// What its own parts leave of the way to its answer, or of that to its search's result if that is more.
Journey::Duration time_waited(const Journey& journey) {
    const auto own = [&](std::initializer_list<Part> parts) {
        Journey::Duration sum{};
        for (const Part part : parts) sum += std::max(journey.in(part), Journey::Duration());
        return sum;
    };
    const Journey::Duration to_send = own({Part::inbound, part_of(Stage::decode), part_of(Stage::envelopes),
                                           part_of(Stage::select), part_of(Stage::send)});
    const Journey::Duration recording = own({part_of(Stage::record)});
    Journey::Duration waited = journey.round_trip() - to_send - own({Part::outbound});
    if (!journey.exchange.requested) waited -= recording;
    if (const std::optional<Journey::Instant> delivered = journey.search.end_of(Stage::deliver)) {
        waited = std::max(waited,
                          *delivered - journey.exchange.began - to_send - recording -
                              own({part_of(Stage::queue), part_of(Stage::search), part_of(Stage::deliver)}));
    }
    return std::max(waited, Journey::Duration());
}

void apportion_one(Journey& journey, const WorkEnds& loop, const WorkEnds& workers) {
    using Instant = Journey::Instant;
    journey.spent.fill(Journey::Duration(-1));
    const auto spend = [&](Part part, Instant from, Instant to, const WorkEnds* shared) {
        const Journey::Duration behind =
            shared != nullptr ? shared->busy_between(from, to) : Journey::Duration();
        journey.spent[static_cast<std::size_t>(part)] = std::max(to - from - behind, Journey::Duration());
    };
    const auto spend_in_stage = [&](Stage stage, Instant from, Instant to) {
        const WorkEnds* shared = stage == Stage::queue ? &workers : stage == Stage::deliver ? &loop : nullptr;
        spend(part_of(stage), from, to, shared);
    };
    journey.loop.for_each_stage(spend_in_stage);
    journey.search.for_each_stage(spend_in_stage);
    if (const std::optional<Instant> sent = journey.loop.end_of(Stage::send)) {
        const Exchange& exchange = journey.exchange;
        spend(Part::inbound, exchange.sent, journey.loop.start(), &loop);
        // An acknowledgement leaves only after the scan has been recorded.
        spend(Part::outbound, *sent, exchange.answered, exchange.requested ? nullptr : &loop);
        journey.spent[static_cast<std::size_t>(Part::waiting)] = time_waited(journey);
    }
}

/// A double would lose nanoseconds after a hundred days of uptime.
std::chrono::nanoseconds nanoseconds_in(const std::string& cell) {
    std::int64_t count = 0;
    std::from_chars(cell.data(), cell.data() + cell.size(), count);
    return std::chrono::nanoseconds(count);
}

}  // namespace

std::string_view name_of(Part part) noexcept {
    constexpr std::array<std::string_view, part_count - stage_count> others{"inbound", "outbound", "waiting"};
    const auto place = static_cast<std::size_t>(part);
    return place < stage_count ? stage_names[place] : others[place - stage_count];
}

Journey::Instant Journey::finished() const noexcept {
    return std::max({exchange.answered, loop.end_of(Stage::record).value_or(Instant()),
                     search.end_of(Stage::deliver).value_or(Instant())});
}

std::vector<Journey> read_journeys(std::span<const Exchange> exchanges,
                                   const std::filesystem::path& timings) {
    std::vector<Journey> journeys(exchanges.size());
    for (std::size_t i = 0; i < exchanges.size(); ++i) journeys[i].exchange = exchanges[i];
    std::array<std::string, stage_count> columns;
    std::ranges::transform(stamp_names, columns.begin(),
                           [](std::string_view stamp) { return std::string(stamp) + "_ns"; });
    for (TsvReader table(timings); table.next();) {
        const auto sequence = static_cast<std::uint64_t>(table.number("scan"));
        Stamps stamps(sequence, static_cast<std::uint8_t>(table.number("ms_level")),
                      Journey::Instant(nanoseconds_in(table.text("start_ns"))));
        for (std::size_t stage = 0; stage < stage_count; ++stage) {
            if (const std::string& cell = table.text(columns[stage]); !cell.empty())
                stamps.set_end(static_cast<Stage>(stage), stamps.start() + nanoseconds_in(cell));
        }
        Journey& journey = journeys.at(sequence - 1);
        (stamps.end_of(Stage::decode) ? journey.loop : journey.search) = stamps;
        journey.searches_waiting =
            std::max(journey.searches_waiting, static_cast<std::uint32_t>(table.number("searches_waiting")));
    }
    apportion(journeys);
    return journeys;
}

void apportion(std::span<Journey> journeys) {
    WorkEnds loop;
    WorkEnds workers;
    for (const Journey& journey : journeys) {
        loop.add(journey.loop.end_of(Stage::record));
        loop.add(journey.search.end_of(Stage::deliver));
        workers.add(journey.search.end_of(Stage::search));
    }
    loop.sort();
    workers.sort();
    for (Journey& journey : journeys) apportion_one(journey, loop, workers);
}

}  // namespace ionpilot
