#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace ionpilot::conform {

/// What an adapter is judged on, in the order of the report.
enum class Point : std::uint8_t {
    greeting,
    version,
    capabilities,
    awaits_welcome,
    run_start,
    awaits_run,
    frames,
    sequence,
    clock,
    window,
    heartbeats,
    request_ids,
    request_order,
    request_settings,
    refusal,
    unknown_message,
    resumes_when_told,
    resumes_after_silence,
    run_end,
    goodbye
};
inline constexpr std::size_t point_count = static_cast<std::size_t>(Point::goodbye) + 1;

[[nodiscard]] std::string_view name_of(Point point);

/// A later finding replaces an earlier one only if it comes later in this list.
enum class Verdict : std::uint8_t { unreached, skipped, pass, fail };

struct Finding {
    Verdict verdict = Verdict::unreached;
    std::string seen;  ///< What the adapter did, or why the point was skipped.
};

class Report {
public:
    void pass(Point point) { record(point, Verdict::pass, {}); }
    void skip(Point point, std::string_view why) { record(point, Verdict::skipped, why); }
    void fail(Point point, std::string_view seen) { record(point, Verdict::fail, seen); }
    /// Skips every point that has no finding yet.
    void skip_the_rest(std::string_view why);

    [[nodiscard]] const Finding& operator[](Point point) const {
        return findings_.at(static_cast<std::size_t>(point));
    }
    [[nodiscard]] std::size_t count(Verdict verdict) const;

    /// A line for each point. Under one that failed, another says what the protocol asks.
    [[nodiscard]] std::string table() const;

private:
    void record(Point point, Verdict verdict, std::string_view seen);

    std::array<Finding, point_count> findings_;
};

}  // namespace ionpilot::conform
