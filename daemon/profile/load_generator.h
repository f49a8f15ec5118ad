#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/latency_histogram.h"
#include "profile/scan_stock.h"
#include "wire/codec.h"
#include "wire/socket.h"

namespace ionpilot {

struct ProfileStopped : std::runtime_error {
    ProfileStopped() : std::runtime_error("the profile was stopped") {}
};

struct Load {
    double scans_per_s = 0;
    double survey_share = 0;
    Seconds duration_s = 0;

    [[nodiscard]] std::uint64_t scans() const noexcept {
        return static_cast<std::uint64_t>(scans_per_s * duration_s);
    }
};

/// One scan, as the instrument's side saw it.
struct Exchange {
    using Instant = LinkClock::time_point;

    Instant due;
    /// When its frame was handed to ZeroMQ or, if the daemon's window held it back, when it was due.
    Instant began;
    Instant sent;
    Instant answered;  ///< By the first request that it led to, or failing that by its acknowledgement.
    std::uint32_t in_flight = 0;  ///< Unacknowledged scans, itself included.
    bool survey = false;
    bool requested = false;  ///< It led to a request.
};

/// Plays an instrument that keeps a fixed schedule whatever the daemon does, for one run. Each scan claims to
/// answer the oldest open request, so that each makes room for another. Half an interval after each survey
/// scan, the same bytes go to an echo.
class LoadGenerator {
public:
    struct Settings {
        std::string daemon;
        std::string echo;
        std::string run_name;
        Capabilities instrument;
        int stop_fd = -1;
        std::function<void()> require_servers;  ///< Throws if the daemon or the echo has ended.
    };

    /// Opens the run. Every function throws if the daemon refuses or falls silent, and
    /// ProfileStopped once `stop_fd` is readable.
    LoadGenerator(SocketContext& context, Settings settings);
    ~LoadGenerator();
    LoadGenerator(const LoadGenerator&) = delete;
    LoadGenerator& operator=(const LoadGenerator&) = delete;

    /// Returns once every scan is acknowledged.
    void apply(const Load& load, ScanStock& stock);
    /// Waits for the run's files, and returns their folder.
    [[nodiscard]] std::string end_run();

    /// A scan's sequence number is its place here, from 1.
    [[nodiscard]] const std::vector<Exchange>& exchanges() const noexcept { return exchanges_; }
    [[nodiscard]] const LatencyHistogram& echoes() const noexcept { return echoes_; }

private:
    using Instant = Exchange::Instant;
    struct Echo {
        Instant due;
        std::vector<std::uint8_t> frame;
    };

    void send_scan(Scan scan, Instant due, LinkClock::duration interval);
    void send_due_echo();
    /// Sleeps until a frame comes or the time does, and takes whatever has come.
    void wait(Instant until);
    void wait_for(const std::function<bool()>& done);
    void take(const wire::Message& message, Instant now);

    Settings settings_;
    Socket daemon_;
    Socket echo_;
    int timer_;
    FrameEncoder encoder_;
    FrameDecoder decoder_;

    std::uint32_t window_ = 0;
    bool started_ = false;
    std::optional<std::string> folder_;
    Instant last_heard_ = LinkClock::now();
    std::deque<RequestId> open_requests_;
    std::vector<Exchange> exchanges_;
    std::size_t acknowledged_ = 0;
    Instant window_opened_;  ///< When the window last went from full to having room.
    std::deque<Echo> echoes_to_send_;
    std::deque<Instant> echoes_sent_;
    LatencyHistogram echoes_;
};

}  // namespace ionpilot
