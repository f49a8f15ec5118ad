#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <set>
#include <string>

#include "index/peptide_index.h"
#include "record/event_queue.h"
#include "run/wakeup.h"
#include "wire/codec.h"
#include "wire/socket.h"

namespace ionpilot {

/// The event stream of docs/operation.md. The loop pays one copy for an event that somebody wants and nothing
/// for any other, however many subscribers there are and however slow.
class Publisher {
public:
    explicit Publisher(Socket socket);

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
    void publish(TopicId topic, Frame payload);
    void announce_run(std::string_view event);

    std::array<Topic, 4> topics_{{{"scan"}, {"identification"}, {"alarm"}, {"run"}}};
    EventQueue queue_;
    Wakeup wakeup_;
    std::atomic<bool> stopping_ = false;

    std::mutex mutex_;  ///< For all below, and for taking from the queue.
    Socket socket_;
    std::string endpoint_;
    std::set<std::string> subscriptions_;
    FrameEncoder encoder_;
    std::string run_name_;
    std::string run_folder_;
    const PeptideIndex* index_ = nullptr;
};

}  // namespace ionpilot
