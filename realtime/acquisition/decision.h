#pragma once

#include <cstdint>
#include <string_view>

#include "base/request.h"
#include "base/units.h"

namespace ionpilot {

/// Why a scan is wanted.
struct Motive {
    std::string_view reason;            ///< A string literal, so it may cross threads.
    std::uint64_t survey_sequence = 0;  ///< Of the survey scan behind it; 0 before the first.
    Mz mono_mz = 0;                     ///< 0 when the scan aims at no one ion.
    Charge charge = 0;
    float intensity = 0;
    float purity = 0;

    bool operator==(const Motive&) const = default;
};

struct Decision {
    RunTime time_s = 0;
    Request request;
    Motive motive;

    bool operator==(const Decision&) const = default;
};

enum class Outcome : std::uint8_t {
    answered,
    refused,
    unanswered,  ///< Timed out, or passed by a later request.
    logged,      ///< Never sent, because the instrument does not execute requests.
    run_ended    ///< Still at the instrument when the run ended.
};

[[nodiscard]] constexpr std::string_view name_of(Outcome outcome) noexcept {
    switch (outcome) {
        case Outcome::answered:
            return "answered";
        case Outcome::refused:
            return "refused";
        case Outcome::unanswered:
            return "unanswered";
        case Outcome::logged:
            return "logged";
        case Outcome::run_ended:
            return "run_ended";
    }
    return {};
}

/// What became of a request. Each gets exactly one, in the reaction that holds its decision or a later one.
struct Settlement {
    RequestId id = 0;
    Outcome outcome = Outcome::answered;
    std::uint64_t scan_sequence = 0;  ///< Of the answer, if there is one.

    bool operator==(const Settlement&) const = default;
};

struct AcquisitionCounters {
    std::uint64_t requests = 0;  ///< Once the run has ended, the sum of the next five.
    std::uint64_t answered = 0;
    std::uint64_t refused = 0;
    std::uint64_t unanswered = 0;
    std::uint64_t logged = 0;
    std::uint64_t run_ended = 0;

    std::uint64_t unrequested_scans = 0;  ///< From an instrument that executes requests.
    std::uint64_t late_replies = 0;       ///< Answers and refusals for requests that were already settled.

    std::uint64_t wishes_expired = 0;
    std::uint64_t wishes_superseded = 0;     ///< By a newer survey scan.
    std::uint64_t wishes_excluded = 0;       ///< While they waited.
    std::uint64_t wishes_beyond_limits = 0;  ///< Of the instrument.
    std::uint64_t exclusions_evicted = 0;    ///< Released early from a full list.

    bool operator==(const AcquisitionCounters&) const = default;
};

}  // namespace ionpilot
