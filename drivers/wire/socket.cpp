#include "wire/socket.h"

#include <algorithm>
#include <cerrno>
#include <utility>

#include <fmt/format.h>
#include <zmq.hpp>

#include "base/input_error.h"

namespace ionpilot {
namespace {

// Both exceed what an adapter that keeps to its window can have in flight.
constexpr int frames_queued_inward = 256;
constexpr int frames_queued_outward = 4096;
// How long a closed socket goes on trying to deliver. The daemon's last frame may be a run's receipt.
constexpr int daemon_linger_ms = 2000;
constexpr int adapter_linger_ms = 100;

}  // namespace

struct SocketContext::State {
    zmq::context_t context;
};

SocketContext::SocketContext() : state_(std::make_unique<State>()) {}
SocketContext::~SocketContext() = default;

struct Socket::State {
    State(zmq::context_t& context, zmq::socket_type type, const std::string& endpoint)
        : socket(context, type), routed(type == zmq::socket_type::router) {
        socket.set(zmq::sockopt::maxmsgsize, static_cast<std::int64_t>(max_frame_bytes));
        socket.set(zmq::sockopt::rcvhwm, frames_queued_inward);
        socket.set(zmq::sockopt::sndhwm, frames_queued_outward);
        socket.set(zmq::sockopt::linger, routed ? daemon_linger_ms : adapter_linger_ms);
        socket.set(zmq::sockopt::ipv6, endpoint.starts_with("tcp://["));
        if (routed) socket.set(zmq::sockopt::router_mandatory, true);
    }

    bool receive_part() { return socket.recv(part, zmq::recv_flags::dontwait).has_value(); }

    /// Through the C interface, as cppzmq would throw, and so allocate, for a peer that has gone.
    bool send_part(Frame bytes, int flags) {
        return zmq_send(socket.handle(), bytes.data(), bytes.size(), flags | ZMQ_DONTWAIT) >= 0;
    }

    zmq::socket_t socket;
    bool routed;
    zmq::message_t part;
};

Socket::Socket(std::unique_ptr<State> state) : state_(std::move(state)) {}
Socket::Socket(Socket&&) noexcept = default;
Socket& Socket::operator=(Socket&&) noexcept = default;
Socket::~Socket() = default;

Socket Socket::listen(SocketContext& context, const std::string& endpoint) {
    auto state = std::make_unique<State>(context.state_->context, zmq::socket_type::router, endpoint);
    try {
        state->socket.bind(endpoint);
    } catch (const zmq::error_t& error) {
        throw InputError(
            fmt::format("cannot listen on {}: {}; choose another endpoint, or port 0 for any free one",
                        endpoint, error.what()));
    }
    return Socket(std::move(state));
}

Socket Socket::connect(SocketContext& context, const std::string& endpoint) {
    auto state = std::make_unique<State>(context.state_->context, zmq::socket_type::dealer, endpoint);
    try {
        state->socket.connect(endpoint);
    } catch (const zmq::error_t& error) {
        throw InputError(fmt::format("cannot connect to {}: {}", endpoint, error.what()));
    }
    return Socket(std::move(state));
}

std::string Socket::endpoint() const {
    return state_->socket.get(zmq::sockopt::last_endpoint);
}

std::optional<Socket::Received> Socket::receive() {
    if (!state_->receive_part()) return std::nullopt;
    const zmq::message_t& part = state_->part;
    Received received;
    if (state_->routed) {
        received.from.resize(std::min(part.size(), Connection::capacity()));
        std::copy_n(part.data<std::uint8_t>(), received.from.size(), received.from.begin());
        state_->receive_part();
    }
    if (!part.more()) received.frame = {part.data<std::uint8_t>(), part.size()};
    while (part.more() && state_->receive_part()) {
    }
    return received;
}

Delivery Socket::send(Frame frame, const Connection& to) {
    const bool addressed = !state_->routed || state_->send_part({to.data(), to.size()}, ZMQ_SNDMORE);
    if (addressed && state_->send_part(frame, 0)) return Delivery::queued;
    return errno == EAGAIN ? Delivery::queue_full : Delivery::disconnected;
}

std::array<bool, 4> Socket::wait(LinkClock::time_point deadline, std::initializer_list<int> descriptors) {
    StaticVector<zmq::pollitem_t, 5> items{{state_->socket.handle(), 0, ZMQ_POLLIN, 0}};
    for (const int descriptor : descriptors) items.push_back({nullptr, descriptor, ZMQ_POLLIN, 0});
    const LinkClock::time_point now = LinkClock::now();
    const auto timeout = std::chrono::ceil<std::chrono::milliseconds>(std::max(deadline, now) - now);
    if (zmq_poll(items.data(), static_cast<int>(items.size()), timeout.count()) < 0 && errno != EINTR) {
        throw zmq::error_t();
    }
    std::array<bool, 4> readable{};
    for (std::size_t i = 1; i < items.size(); ++i) readable[i - 1] = items[i].revents != 0;
    return readable;
}

}  // namespace ionpilot
