#include "run/recorder_queue.h"

#include <thread>

#include <concurrentqueue/concurrentqueue.h>

#include "run/wakeup.h"

namespace ionpilot {

struct RecorderQueue::State {
    explicit State(std::size_t capacity) : events(capacity), producer(events) {}

    /// Leaves the event as it is when there is no room.
    bool try_enqueue(RecorderEvent& event) { return events.try_enqueue(producer, std::move(event)); }

    moodycamel::ConcurrentQueue<RecorderEvent> events;
    moodycamel::ProducerToken producer;
    Wakeup wakeup;
};

RecorderQueue::RecorderQueue(std::size_t capacity) : state_(std::make_unique<State>(capacity)) {}
RecorderQueue::~RecorderQueue() = default;

void RecorderQueue::offer(RecorderEvent&& event) noexcept {
    if (!state_->try_enqueue(event)) ++dropped_;
}

void RecorderQueue::push(RecorderEvent&& event) noexcept {
    while (!state_->try_enqueue(event)) {
        state_->wakeup.notify();
        std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
}

void RecorderQueue::wake() const noexcept {
    state_->wakeup.notify();
}

bool RecorderQueue::pop(RecorderEvent& event) noexcept {
    return state_->events.try_dequeue_from_producer(state_->producer, event);
}

void RecorderQueue::wait(std::chrono::milliseconds timeout) noexcept {
    state_->wakeup.wait(timeout);
}

}  // namespace ionpilot
