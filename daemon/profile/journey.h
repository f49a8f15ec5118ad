#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "profile/load_generator.h"
#include "run/stages.h"

namespace ionpilot {

/// Where a scan's time can go: the daemon's stages, in their own order, and three more.
enum class Part : std::uint8_t {
    inbound = stage_count,  ///< From the adapter to the loop.
    outbound,               ///< And back.
    waiting,                ///< Behind the work on other scans, at any stage.
};
inline constexpr std::size_t part_count = stage_count + 3;

[[nodiscard]] constexpr Part part_of(Stage stage) noexcept {
    return static_cast<Part>(stage);
}
[[nodiscard]] std::string_view name_of(Part part) noexcept;

/// In the order in which a scan meets them.
inline constexpr std::array<Part, part_count> parts_in_order{
    Part::inbound,           part_of(Stage::decode), part_of(Stage::envelopes),
    part_of(Stage::select),  part_of(Stage::send),   Part::outbound,
    part_of(Stage::record),  part_of(Stage::queue),  part_of(Stage::search),
    part_of(Stage::deliver), Part::waiting};

/// One scan's way from the adapter through the daemon.
struct Journey {
    using Instant = Exchange::Instant;
    using Duration = std::chrono::nanoseconds;

    Exchange exchange;
    Stamps loop;
    Stamps search;  ///< Without any if it was not searched, or only once its run had ended.
    std::uint32_t searches_waiting = 0;
    /// Negative for a part that it did not have. Set by `apportion`.
    std::array<Duration, part_count> spent{};

    [[nodiscard]] Duration round_trip() const noexcept { return exchange.answered - exchange.began; }
    /// When nothing was left to do for it.
    [[nodiscard]] Instant finished() const noexcept;
    [[nodiscard]] Duration total() const noexcept { return finished() - exchange.began; }
    [[nodiscard]] Duration in(Part part) const noexcept { return spent[static_cast<std::size_t>(part)]; }
};

/// Joins the adapter's times to the daemon's timings.tsv. Throws InputError if that cannot be read.
[[nodiscard]] std::vector<Journey> read_journeys(std::span<const Exchange> exchanges,
                                                 const std::filesystem::path& timings);

/// A stall holds up the scans behind it too. That time counts as `waiting`, so that each stage is left with
/// its own.
void apportion(std::span<Journey> journeys);

}  // namespace ionpilot
