#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "journal/events.h"
#include "record/byte_ring.h"

namespace ionpilot {

/// Carries events, with copies of their text and peaks, from the loop to the journal's thread.
class EventQueue {
public:
    explicit EventQueue(std::size_t bytes) : ring_(bytes) {}

    // Loop thread only. Neither allocates.

    /// Whether there would be room for it in an empty queue.
    [[nodiscard]] bool can_hold(const journal::Event& event) const noexcept;
    /// False if there is no room.
    [[nodiscard]] bool try_push(const journal::Event& event) noexcept;

    // Journal thread only.

    /// Valid until the next call.
    [[nodiscard]] std::optional<journal::Event> pop();

private:
    template <typename Storage, typename View>
    void take_into(Storage& storage, View& view);

    ByteRing ring_;
    std::string text_;
    std::vector<Mz> mz_;
    std::vector<float> intensity_;
};

}  // namespace ionpilot
