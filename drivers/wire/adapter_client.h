#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "wire/codec.h"
#include "wire/socket.h"

namespace ionpilot {

/// The daemon turned the adapter away, said goodbye, or stayed silent for too long.
class LinkError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct ClientSettings {
    std::string endpoint;
    /// How long the daemon may be silent, at first or later, before the client gives up.
    std::chrono::milliseconds patience = std::chrono::seconds(30);
    /// Past this many bytes of unacknowledged events, new ones are dropped; the daemon counts the gap.
    std::size_t max_backlog_bytes = std::size_t{256} << 20;
    /// Unless 0, the id of every run, by which an adapter that is started again resumes its run.
    std::uint64_t run_id = 0;
    /// Once this descriptor is readable, every wait returns false, except those for a run to open or close.
    int stop_fd = -1;
    /// Told of what the client copes with by itself: a reconnection, a rejected scan.
    std::function<void(std::string_view)> on_warning = [](std::string_view) {};
};

/// The daemon's account of a finished run.
struct RunReceipt {
    std::uint64_t scans = 0;
    std::uint64_t rejected = 0;
    std::uint64_t lost = 0;
    std::string folder;
    std::string error;  ///< Empty when all results were written.
};

/// The adapter's side of the protocol: greeting, heartbeats, the window, and resuming after a reconnection.
///
/// It has no thread of its own, so the link is kept up only during its calls; idle in `wait_until`.
/// Any call may throw LinkError. One thread at a time.
class AdapterClient {
public:
    /// Fills in the hello's `adapter_id`.
    AdapterClient(SocketContext& context, ClientSettings settings, wire::Hello hello);
    /// Says goodbye, which ends a run that is still open.
    ~AdapterClient();
    AdapterClient(const AdapterClient&) = delete;
    AdapterClient& operator=(const AdapterClient&) = delete;

    /// Waits until the daemon has opened the run. Fills in `run_id`.
    [[nodiscard]] bool start_run(wire::RunStart start);

    /// Queues a Scan, a Refusal or a Tick, and never waits.
    void send(const wire::Message& event);

    /// Drops the connection and resumes on a new one.
    void reconnect();
    /// For simulating faults: a scan that never leaves, and one of which only the first half does.
    void skip(std::uint64_t sequence);
    void send_cut_short(const Scan& scan);

    /// Back-pressure: waits until one more event would leave at once.
    [[nodiscard]] bool wait_for_room();
    /// Lockstep: waits until every event so far is acknowledged, so that its requests are here.
    [[nodiscard]] bool wait_for_answers();
    /// Waits until `deadline`, or until there are requests to take.
    [[nodiscard]] bool wait_until(LinkClock::time_point deadline);

    /// Those received since the last call, in order.
    [[nodiscard]] std::vector<Request> take_requests();

    /// Delivers what is left, and waits until the daemon has written the run's files.
    RunReceipt end_run(bool aborted = false);

private:
    enum class Stage : std::uint8_t { greeting, idle, starting, running, ending };
    using Bytes = std::vector<std::uint8_t>;
    struct Event {
        std::uint64_t sequence;  ///< 0 unless it is a scan.
        Bytes frame;
    };

    bool wait(const std::function<bool()>& done, int stop_fd,
              LinkClock::time_point deadline = LinkClock::time_point::max());
    void enqueue(std::uint64_t sequence, Frame frame);
    void exchange();
    void keep_alive();
    void send_what_is_due();
    void transmit(Frame frame);
    void greet();
    void forget_events(std::size_t count);

    void on(const wire::Welcome& welcome);
    void on(const wire::Rejection& rejection);
    void on(const wire::RunStarted& started);
    void on(const wire::Requests& requests);
    void on(const wire::Ack& ack);
    void on(const wire::RunEnded& ended);
    [[noreturn]] void on(const wire::Goodbye& goodbye);
    template <typename Other>
    void on(const Other&) {}

    SocketContext& context_;
    ClientSettings settings_;
    Socket socket_;
    FrameEncoder encoder_;
    FrameDecoder decoder_;
    Bytes hello_;

    Stage stage_ = Stage::greeting;
    std::chrono::milliseconds heartbeat_{1000};
    std::chrono::milliseconds timeout_{5000};
    std::size_t window_ = 1;
    LinkClock::time_point last_heard_ = LinkClock::now();
    LinkClock::time_point last_sent_;

    Bytes run_start_;  ///< Empty between runs.
    wire::RunEnd run_end_;
    bool end_wanted_ = false;
    std::optional<RunReceipt> receipt_;

    std::deque<Event> unacknowledged_;
    std::size_t in_flight_ = 0;  ///< How many of those, from the front, have been sent.
    std::size_t backlog_bytes_ = 0;
    std::vector<Request> requests_;
};

}  // namespace ionpilot
