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
// For each client of the other channels. A subscriber that falls further behind misses events.
constexpr int commands_queued = 8;
constexpr int events_queued = 2000;
// How long a closed socket goes on trying to deliver. The daemon's last frame may be a run's receipt.
constexpr int daemon_linger_ms = 2000;
constexpr int other_linger_ms = 100;

}  // namespace

struct SocketContext::State {
    zmq::context_t context{2};
    std::optional<KeyPair> daemon_keys;
    std::optional<ClientKeys> client_keys;
    std::optional<Doorkeeper> doorkeeper;
};

SocketContext::SocketContext() : state_(std::make_unique<State>()) {}

SocketContext::SocketContext(DaemonKeys keys, Doorkeeper::RefusalHandler on_refusal) : SocketContext() {
    state_->daemon_keys = keys.own;
    state_->doorkeeper.emplace(state_->context.handle(), std::move(keys.allowed), std::move(on_refusal));
}

SocketContext::SocketContext(std::optional<ClientKeys> keys) : SocketContext() {
    state_->client_keys = std::move(keys);
}

SocketContext::~SocketContext() {
    if (state_->doorkeeper) state_->context.shutdown();
}

struct Socket::State {
    State(zmq::context_t& context, zmq::socket_type type, const std::string& endpoint,
          Channel of = Channel::link)
        : socket(context, type), routed(type == zmq::socket_type::router), channel(of) {
        const bool is_link = channel == Channel::link;
        socket.set(zmq::sockopt::affinity, std::uint64_t{is_link ? 1U : 2U});
        socket.set(zmq::sockopt::maxmsgsize, static_cast<std::int64_t>(max_frame_bytes));
        socket.set(zmq::sockopt::rcvhwm, is_link ? frames_queued_inward : commands_queued);
        socket.set(zmq::sockopt::sndhwm, is_link ? frames_queued_outward : events_queued);
        socket.set(zmq::sockopt::linger, routed && is_link ? daemon_linger_ms : other_linger_ms);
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
    Channel channel;
    zmq::message_t part;
};

Socket::Socket(std::unique_ptr<State> state) : state_(std::move(state)) {}
Socket::Socket(Socket&&) noexcept = default;
Socket& Socket::operator=(Socket&&) noexcept = default;
Socket::~Socket() = default;

Socket Socket::listen(SocketContext& context, const std::string& endpoint, Channel channel) {
    const auto type = channel == Channel::events ? zmq::socket_type::xpub : zmq::socket_type::router;
    auto state = std::make_unique<State>(context.state_->context, type, endpoint, channel);
    if (const std::optional<KeyPair>& keys = context.state_->daemon_keys) {
        state->socket.set(zmq::sockopt::curve_server, true);
        state->socket.set(zmq::sockopt::curve_secretkey, keys->secret_key);
    }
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
    if (const std::optional<ClientKeys>& keys = context.state_->client_keys) {
        state->socket.set(zmq::sockopt::curve_serverkey, keys->daemon);
        state->socket.set(zmq::sockopt::curve_publickey, keys->own.public_key);
        state->socket.set(zmq::sockopt::curve_secretkey, keys->own.secret_key);
    }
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
    received.from_req = state_->channel == Channel::control && part.empty() && part.more();
    if (received.from_req) state_->receive_part();
    if (!part.more()) received.frame = {part.data<std::uint8_t>(), part.size()};
    while (part.more() && state_->receive_part()) {
    }
    return received;
}

Delivery Socket::send_parts(std::initializer_list<Frame> parts, const Connection& to) {
    bool queued = !state_->routed || state_->send_part({to.data(), to.size()}, ZMQ_SNDMORE);
    for (const Frame& part : parts)
        queued = queued && state_->send_part(part, &part + 1 == parts.end() ? 0 : ZMQ_SNDMORE);
    if (queued) return Delivery::queued;
    return errno == EAGAIN ? Delivery::queue_full : Delivery::disconnected;
}

std::array<bool, 5> Socket::wait(LinkClock::time_point deadline, std::initializer_list<int> descriptors,
                                 Socket* also) {
    StaticVector<zmq::pollitem_t, 7> items{{state_->socket.handle(), 0, ZMQ_POLLIN, 0}};
    for (const int descriptor : descriptors) items.push_back({nullptr, descriptor, ZMQ_POLLIN, 0});
    if (also != nullptr) items.push_back({also->state_->socket.handle(), 0, ZMQ_POLLIN, 0});
    const LinkClock::time_point now = LinkClock::now();
    const auto timeout = std::chrono::ceil<std::chrono::milliseconds>(std::max(deadline, now) - now);
    if (zmq_poll(items.data(), static_cast<int>(items.size()), timeout.count()) < 0 && errno != EINTR) {
        throw zmq::error_t();
    }
    std::array<bool, 5> readable{};
    for (std::size_t i = 1; i <= descriptors.size(); ++i) readable[i - 1] = items[i].revents != 0;
    return readable;
}

}  // namespace ionpilot
