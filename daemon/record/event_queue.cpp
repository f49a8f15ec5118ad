#include "record/event_queue.h"

#include <array>
#include <type_traits>

namespace ionpilot {
namespace {

static_assert(std::is_trivially_copyable_v<journal::Event>);

/// The event itself, and what it points to. A decision's reason is a literal and needs no copy.
std::array<std::span<const std::byte>, 4> bytes_of_event(const journal::Event& event) noexcept {
    const auto itself = std::as_bytes(std::span(&event, 1));
    if (const auto* scan = std::get_if<Scan>(&event))
        return {itself, std::as_bytes(std::span(scan->id)), std::as_bytes(scan->peaks.mz),
                std::as_bytes(scan->peaks.intensity)};
    if (const auto* refusal = std::get_if<wire::Refusal>(&event))
        return {itself, std::as_bytes(std::span(refusal->reason))};
    return {itself};
}

std::size_t size_of_event(const journal::Event& event) noexcept {
    std::size_t size = 0;
    for (const auto part : bytes_of_event(event)) size += part.size();
    return size;
}

}  // namespace

bool EventQueue::can_hold(const journal::Event& event) const noexcept {
    return size_of_event(event) <= ring_.capacity();
}

bool EventQueue::try_push(const journal::Event& event) noexcept {
    if (size_of_event(event) > ring_.room()) return false;
    for (const auto part : bytes_of_event(event)) ring_.put(part);
    ring_.publish();
    return true;
}

/// Of the view as the loop had it, only the size still holds.
template <typename Storage, typename View>
void EventQueue::take_into(Storage& storage, View& view) {
    storage.resize(view.size());
    ring_.take(std::as_writable_bytes(std::span(storage)));
    view = storage;
}

std::optional<journal::Event> EventQueue::pop() {
    if (ring_.empty()) return std::nullopt;
    journal::Event event;
    ring_.take(std::as_writable_bytes(std::span(&event, 1)));
    if (auto* scan = std::get_if<Scan>(&event)) {
        take_into(text_, scan->id);
        take_into(mz_, scan->peaks.mz);
        take_into(intensity_, scan->peaks.intensity);
    } else if (auto* refusal = std::get_if<wire::Refusal>(&event)) {
        take_into(text_, refusal->reason);
    }
    return event;
}

}  // namespace ionpilot
