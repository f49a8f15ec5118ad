#include "service/adapter_link.h"

namespace ionpilot {

AdapterLink::AdapterLink(const ServiceSettings& settings, Transport& transport, RecorderQueue& log)
    : settings_(settings), transport_(transport), log_(log) {}

bool AdapterLink::admits(const Connection& from, std::uint64_t adapter_id, Instant now) noexcept {
    if (is(from) || (adapter_id != 0 && adapter_id == adapter_id_)) return true;
    send_heartbeat(now);
    return !alive();
}

void AdapterLink::adopt(const Connection& from, std::uint64_t adapter_id, Instant now) noexcept {
    connection_ = from;
    adapter_id_ = adapter_id;
    next_heartbeat_ = now + settings_.heartbeat;
    heard(now);
}

void AdapterLink::heard(Instant now) noexcept {
    last_heard_ = now;
    alive_ = true;
}

void AdapterLink::keep_alive(Instant now) noexcept {
    if (now >= next_heartbeat()) send_heartbeat(now);
}

void AdapterLink::send_heartbeat(Instant now) noexcept {
    if (!connection_) return;
    next_heartbeat_ = now + settings_.heartbeat;
    if (transport_.send(encoder_.encode(wire::Heartbeat{}), *connection_) == Delivery::disconnected) {
        give_up("has disconnected");
    } else if (now - last_heard_ >= settings_.timeout) {
        give_up("has gone silent");
    }
}

/// The connection is remembered all the same: its last frames may still be waiting, and silence may end.
void AdapterLink::give_up(std::string_view cause) noexcept {
    if (std::exchange(alive_, false)) log_.warn(ShortText("the adapter {}", cause));
}

void AdapterLink::send(Frame frame) noexcept {
    if (connection_ && transport_.send(frame, *connection_) != Delivery::queued) ++unsent_;
}

void AdapterLink::reply(const Connection& to, const wire::Message& message) noexcept {
    transport_.send(encoder_.encode(message), to);
}

}  // namespace ionpilot
