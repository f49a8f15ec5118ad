#pragma once

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <variant>

#include <fmt/format.h>

#include "acquisition/decision.h"
#include "base/scan.h"
#include "base/static_vector.h"
#include "quantitation/reporters.h"
#include "run/stages.h"
#include "wire/run_description.h"

namespace ionpilot {

/// Text that crosses a queue without allocating. What does not fit is cut off.
class ShortText {
public:
    ShortText() = default;

    template <typename... Args>
    explicit ShortText(fmt::format_string<Args...> format, Args&&... args) {
        const auto written =
            fmt::format_to_n(bytes_.data(), bytes_.capacity(), format, std::forward<Args>(args)...);
        bytes_.resize(std::min(written.size, bytes_.capacity()));
    }

    [[nodiscard]] std::string_view view() const noexcept { return {bytes_.data(), bytes_.size()}; }

private:
    StaticVector<char, max_scan_id_bytes> bytes_;
};

struct SurveySeen {
    std::uint64_t sequence = 0;
    RunTime time_s = 0;
    ShortText id;
};

/// An MS2 or MS3 scan of a tagged sample.
struct ReporterScan {
    std::uint8_t level = 2;
    std::uint8_t notches = 0;
    RunTime time_s = 0;
    Precursor precursor;  ///< Of the first stage.
    std::optional<float> faims_volts;
    ReporterIntensities intensities;
    ShortText id;
};

struct ScanTiming {
    Stamps stamps;
    std::size_t searches_waiting = 0;
};

struct LogLine {
    bool warning = false;
    ShortText text;
};

struct PreparedMethod;

struct OpenRun {
    RunDescription run;
    std::shared_ptr<const PreparedMethod> prepared;
};

/// After this the loop no longer touches the run's session.
struct CloseRun {
    RunEnding ending = RunEnding::completed;
    LinkCounters link;
};

struct LoopEnded {};

using RecorderEvent = std::variant<Decision, Settlement, SurveySeen, ReporterScan, ScanTiming, LogLine,
                                   OpenRun, CloseRun, LoopEnded>;

/// Carries events, in order, from the loop thread to the recorder thread. Its memory is taken at the start.
class RecorderQueue {
public:
    /// The capacity is rounded up to whole blocks of 32 events.
    explicit RecorderQueue(std::size_t capacity);
    ~RecorderQueue();

    // Loop thread only.

    /// When full, drops the event and counts it.
    void offer(RecorderEvent&& event) noexcept;
    /// When full, waits for room.
    void push(RecorderEvent&& event) noexcept;
    /// Without this system call, the recorder finds an event on its next round.
    void wake() const noexcept;
    /// How many events were dropped since the last call.
    [[nodiscard]] std::uint64_t take_dropped() noexcept { return std::exchange(dropped_, 0); }

    void inform(const ShortText& text) noexcept { offer(LogLine{false, text}); }
    void warn(const ShortText& text) noexcept { offer(LogLine{true, text}); }

    // Recorder thread only.

    [[nodiscard]] bool pop(RecorderEvent& event) noexcept;
    void wait(std::chrono::milliseconds timeout) noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
    std::uint64_t dropped_ = 0;
};

/// Thins out a warning that may repeat without end: the first eight times, then at each power of two.
[[nodiscard]] constexpr bool worth_a_warning(std::uint64_t occurrence) noexcept {
    return occurrence <= 8 || std::has_single_bit(occurrence);
}

}  // namespace ionpilot
