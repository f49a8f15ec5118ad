#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string_view>

#include "acquisition/operator_command.h"
#include "base/capabilities.h"
#include "base/latency_histogram.h"
#include "confidence/identification.h"
#include "control/prepared_method.h"
#include "run/recorder_queue.h"
#include "run/wakeup.h"

namespace ionpilot {

/// What the control thread asks of the loop. An empty one asks only for the status.
struct Order {
    std::span<const OperatorCommand> commands;
    std::shared_ptr<const PreparedMethod> next_method;
    bool stop = false;
};

struct AdapterStatus {
    ShortText name;
    ShortText instrument;
    bool alive = false;
    Capabilities capabilities;
};

struct RunStatus {
    ShortText name;
    ShortText folder;
    RunTime time_s = 0;
    std::array<std::uint64_t, 3> scans_by_level{};
    std::uint64_t lost = 0;
    std::uint64_t requests = 0;
    IdentificationCounts identified;
    std::size_t alarms = 0;
    LatencyQuantiles decision;  ///< Over the run so far, as is the next.
    LatencyQuantiles search;
    std::size_t searches_waiting = 0;  ///< Queued or under way.
};

/// How things stand once an order has been carried out. Filling it in allocates nothing.
struct Answer {
    std::size_t commands_taken = 0;                  ///< From the first on.
    std::string_view state;                          ///< A literal.
    std::uint64_t runs = 0;                          ///< That have ended.
    std::shared_ptr<const PreparedMethod> prepared;  ///< Of the run under way, or else of the next.
    std::shared_ptr<const PreparedMethod> next_method;
    std::optional<AdapterStatus> adapter;
    std::optional<RunStatus> run;
};

/// Carries one order at a time to the loop, and its answer back. However many clients there are, the loop
/// thus has at most one to handle between two frames.
class Mailbox {
public:
    /// For any thread but the loop's. Waits for the loop. Empty once that has ended.
    [[nodiscard]] std::optional<Answer> ask(const Order& order);

    // Loop thread only.

    [[nodiscard]] int fd() const noexcept { return posted_.fd(); }
    /// Calls `carry_out(order, answer)` if an order waits.
    template <typename CarryOut>
    void serve(const CarryOut& carry_out) {
        posted_.clear();
        if (state_.load(std::memory_order_acquire) != State::posted) return;
        carry_out(*order_, answer_);
        state_.store(State::empty, std::memory_order_release);
        state_.notify_one();
    }
    void close() noexcept;

private:
    enum class State : std::uint32_t { empty, posted, closed };

    std::mutex asking_;
    std::atomic<State> state_ = State::empty;
    const Order* order_ = nullptr;
    Answer answer_;
    Wakeup posted_;
};

}  // namespace ionpilot
