#include "control/orders.h"

#include <utility>

namespace ionpilot {

std::optional<Answer> Mailbox::ask(const Order& order) {
    const std::scoped_lock lock(asking_);
    order_ = &order;
    State expected = State::empty;
    if (!state_.compare_exchange_strong(expected, State::posted)) return std::nullopt;
    posted_.notify();
    state_.wait(State::posted);
    // The loop may have answered and then ended.
    if (answer_.state.empty()) return std::nullopt;
    return std::exchange(answer_, {});
}

void Mailbox::close() noexcept {
    state_ = State::closed;
    state_.notify_one();
}

}  // namespace ionpilot
