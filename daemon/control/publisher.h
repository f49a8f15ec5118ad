#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "index/peptide_index.h"
#include "record/event_queue.h"
#include "run/wakeup.h"
#include "wire/codec.h"
#include "wire/socket.h"

namespace ionpilot {

/// A subscriber within the daemon. It is called by one thread at a time, which is never the loop's.
class EventWatcher {
public:
    virtual void watch(const journal::Event& event) = 0;
    /// Many times a second, with how many events have found the queue full so far.
    virtual void caught_up(std::uint64_t events_missed) = 0;

protected:
    ~EventWatcher() = default;
};

/// The event stream of docs/operation.md, and the monitor's share of it. The loop pays one copy for an event
/// that somebody wants and nothing for any other, however many subscribers there are and however slow.
class Publisher {
public:
    /// The watcher, unless it is null, outlives it and gets every topic but that of runs.
    Publisher(std::optional<Socket> socket, EventWatcher* watcher);

    /// Empty without a socket.
    [[nodiscard]] const std::string& endpoint() const noexcept { return endpoint_; }

    /// On a thread of its own, until `stop`.
    void run();
    /// Any thread.
    void stop() noexcept;

    /// Loop thread only. It publishes scans, alarms, and identifications that have a match. It neither waits
    /// nor allocates: what finds the queue full is missing from its topic's count.
    void offer(const journal::Event& event) noexcept;

    // Recorder thread only, while the loop has no run. The index, or null, lasts until the run has ended.

    void begin_run(std::string name, std::string folder, const PeptideIndex* index);
    void end_run();

private:
    enum TopicId : std::uint8_t { scans, identifications, alarms, runs };
    struct Topic {
        std::string_view name;
        std::atomic<bool> wanted = false;
        std::atomic<std::uint64_t> count = 0;
    };

    // These need the lock.
    void read_subscriptions();
    void publish_what_waits();
    void publish(const journal::Event& event);
    void publish(TopicId topic, Frame payload);
    void announce_run(std::string_view event);

    std::array<Topic, 4> topics_{{{"scan"}, {"identification"}, {"alarm"}, {"run"}}};
    EventQueue queue_;
    Wakeup wakeup_;
    std::atomic<bool> stopping_ = false;
    std::atomic<std::uint64_t> missed_ = 0;
    EventWatcher* const watcher_;

    std::mutex mutex_;  ///< For all below, and for taking from the queue.
    std::optional<Socket> socket_;
    std::string endpoint_;
    std::set<std::string> subscriptions_;
    FrameEncoder encoder_;
    std::string run_name_;
    std::string run_folder_;
    const PeptideIndex* index_ = nullptr;
};

}  // namespace ionpilot
