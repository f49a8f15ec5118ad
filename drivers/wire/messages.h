#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <variant>

#include "base/capabilities.h"
#include "base/request.h"
#include "base/scan.h"

// The messages of ionpilot.fbs, which describes their fields. None owns its text or its arrays.

namespace ionpilot {

using Frame = std::span<const std::uint8_t>;

inline constexpr std::uint32_t protocol_version = 1;
inline constexpr std::size_t max_frame_bytes = std::size_t{16} << 20;
inline constexpr std::size_t max_requests_per_frame = 64;
/// Of any text but a scan's id. The encoder cuts longer text short.
inline constexpr std::size_t max_text_bytes = 4096;

namespace wire {

struct Hello {
    std::uint32_t version = protocol_version;
    std::uint64_t adapter_id = 0;
    std::string_view adapter;
    std::string_view instrument;
    bool lockstep = false;
    Capabilities capabilities;

    bool operator==(const Hello&) const = default;
};

struct Welcome {
    std::uint32_t version = protocol_version;
    std::string_view daemon;
    std::string_view method;
    std::uint32_t heartbeat_ms = 0;
    std::uint32_t timeout_ms = 0;
    std::uint32_t window = 0;

    bool operator==(const Welcome&) const = default;
};

enum class RejectionCode : std::uint8_t {
    other,
    unknown_version,
    busy,
    unsuitable_method,
    hello_needed,
    cannot_start,
    no_run,
    malformed
};

struct Rejection {
    RejectionCode code = RejectionCode::other;
    std::string_view reason;

    bool operator==(const Rejection&) const = default;
};

struct RunStart {
    std::uint64_t run_id = 0;
    std::string_view name;
    std::string_view file;
    RunTime time_s = 0;

    bool operator==(const RunStart&) const = default;
};

struct RunStarted {
    std::uint64_t run_id = 0;
    std::uint64_t sequence = 0;

    bool operator==(const RunStarted&) const = default;
};

struct Requests {
    std::span<const Request> requests;  ///< At most `max_requests_per_frame`.
};

struct Refusal {
    RequestId request_id = 0;
    std::string_view reason;

    bool operator==(const Refusal&) const = default;
};

struct Tick {
    RunTime time_s = 0;

    bool operator==(const Tick&) const = default;
};

struct Ack {
    std::uint64_t sequence = 0;

    bool operator==(const Ack&) const = default;
};

struct RunEnd {
    std::uint64_t run_id = 0;
    std::uint64_t last_sequence = 0;
    bool aborted = false;

    bool operator==(const RunEnd&) const = default;
};

struct RunEnded {
    std::uint64_t run_id = 0;
    std::uint64_t scans = 0;
    std::uint64_t rejected = 0;
    std::uint64_t lost = 0;
    std::string_view folder;
    std::string_view error;

    bool operator==(const RunEnded&) const = default;
};

struct Heartbeat {
    bool operator==(const Heartbeat&) const = default;
};

struct Goodbye {
    std::string_view reason;

    bool operator==(const Goodbye&) const = default;
};

using Message = std::variant<Hello, Welcome, Rejection, RunStart, RunStarted, Scan, Requests, Refusal, Tick,
                             Ack, RunEnd, RunEnded, Heartbeat, Goodbye>;

}  // namespace wire
}  // namespace ionpilot
