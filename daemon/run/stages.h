#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "base/latency_histogram.h"

namespace ionpilot {

/// What happens to a scan, in order. Each stage ends with the stamp of `stamp_names`.
enum class Stage : std::uint8_t {
    // On the loop, from when its frame is received.
    decode,
    envelopes,  ///< MS1 only.
    select,
    send,
    record,  ///< Handing it to the journal, the recorder and the search, which holds up the next scan.
    // Of an MS2 scan, from when it is queued for a search.
    queue,
    search,
    deliver,
};

inline constexpr std::array<std::string_view, 8> stage_names{"decode", "envelopes", "select", "send",
                                                             "record", "queue",     "search", "deliver"};
inline constexpr std::array<std::string_view, 8> stamp_names{"decoded",  "envelopes", "selected", "sent",
                                                             "recorded", "taken",     "searched", "returned"};
inline constexpr std::size_t stage_count = stage_names.size();

/// A drill: one stage sleeps now and then, which shows whether a profile finds it.
struct Stall {
    Stage stage = Stage::decode;
    std::chrono::microseconds duration{};

    /// Reads "STAGE=MILLISECONDS". Throws InputError.
    [[nodiscard]] static Stall parse(std::string_view text);
    /// Sleeps for one scan in a hundred or, as survey scans are few, for one of those in ten.
    void befall(std::uint64_t sequence) const noexcept;
    bool operator==(const Stall&) const = default;
};

/// When one scan passed through the stages on the loop, or through those of its search. The clock is the
/// same in every process of a machine.
class Stamps {
public:
    using Instant = std::chrono::steady_clock::time_point;

    Stamps() = default;
    Stamps(std::uint64_t sequence, std::uint8_t level, Instant start) noexcept
        : sequence_(sequence), start_(start), level_(level) {}

    /// The stage has ended.
    Instant stamp(Stage stage, const std::optional<Stall>& stall) noexcept {
        if (stall && stall->stage == stage) stall->befall(sequence_);
        return ends_[static_cast<std::size_t>(stage)] = std::chrono::steady_clock::now();
    }

    void set_end(Stage stage, Instant end) noexcept { ends_[static_cast<std::size_t>(stage)] = end; }

    [[nodiscard]] std::uint64_t sequence() const noexcept { return sequence_; }
    [[nodiscard]] std::uint8_t level() const noexcept { return level_; }
    [[nodiscard]] Instant start() const noexcept { return start_; }
    /// Empty for a stage that it did not pass through.
    [[nodiscard]] std::optional<Instant> end_of(Stage stage) const noexcept {
        const Instant end = ends_[static_cast<std::size_t>(stage)];
        return end == Instant() ? std::nullopt : std::optional(end);
    }
    /// Calls `visit(stage, from, to)` for each stage that it passed through, in order.
    template <typename Visit>
    void for_each_stage(Visit visit) const {
        Instant from = start_;
        for (std::size_t i = 0; i < stage_count; ++i) {
            if (ends_[i] != Instant()) visit(static_cast<Stage>(i), std::exchange(from, ends_[i]), ends_[i]);
        }
    }

private:
    std::uint64_t sequence_ = 0;
    Instant start_;
    std::array<Instant, stage_count> ends_{};
    std::uint8_t level_ = 0;
};

/// How long each stage has taken, for survey scans and for the others. One thread at a time.
struct StageLatencies {
    using ByStage = std::array<LatencyHistogram, stage_count>;

    ByStage surveys;
    ByStage fragments;

    void record(const Stamps& stamps) noexcept;
};

}  // namespace ionpilot
