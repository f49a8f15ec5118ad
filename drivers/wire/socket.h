#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>

#include "base/static_vector.h"
#include "wire/doorkeeper.h"
#include "wire/keys.h"
#include "wire/messages.h"

namespace ionpilot {

using LinkClock = std::chrono::steady_clock;

/// One connection to the daemon's socket. An adapter that reconnects has a new one.
using Connection = StaticVector<std::uint8_t, 255>;

enum class Delivery : std::uint8_t { queued, queue_full, disconnected };

[[nodiscard]] inline Frame frame_of(std::string_view text) noexcept {
    return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}
[[nodiscard]] inline std::string_view text_of(Frame frame) noexcept {
    return {reinterpret_cast<const char*>(frame.data()), frame.size()};
}

/// Owns ZeroMQ's I/O threads and the keys, which hold for every socket made from it. It outlives its sockets,
/// and the two ends of an inproc:// link share one.
class SocketContext {
public:
    SocketContext();
    /// Its sockets listen with CURVE, and admit the allowed clients only.
    SocketContext(DaemonKeys keys, Doorkeeper::RefusalHandler on_refusal);
    /// Its sockets connect with CURVE, if there are keys.
    explicit SocketContext(std::optional<ClientKeys> keys);
    ~SocketContext();

private:
    friend class Socket;
    struct State;
    std::unique_ptr<State> state_;
};

/// What a daemon listens for. The link has an I/O thread to itself, so the others cannot delay it.
enum class Channel : std::uint8_t {
    link,     ///< A ROUTER, for adapters.
    control,  ///< A ROUTER, for REQ and DEALER sockets.
    events    ///< An XPUB, which receives subscriptions.
};

/// Either end of a channel. Only `wait` blocks. One thread at a time.
class Socket {
public:
    struct Received {
        Connection from;        ///< Empty at the adapter's end.
        Frame frame;            ///< Empty for a message of several parts.
        bool from_req = false;  ///< It came behind an empty part, as its answer must. Control only.
    };

    /// The daemon's end. Throws InputError if the endpoint cannot be bound.
    [[nodiscard]] static Socket listen(SocketContext& context, const std::string& endpoint,
                                       Channel channel = Channel::link);
    /// A client's end of the link or of the control channel, which connects and reconnects in the background.
    [[nodiscard]] static Socket connect(SocketContext& context, const std::string& endpoint);

    Socket(Socket&&) noexcept;
    Socket& operator=(Socket&&) noexcept;
    ~Socket();

    /// With the port that was chosen, if any was left open.
    [[nodiscard]] std::string endpoint() const;

    /// The frame is valid until the next call.
    [[nodiscard]] std::optional<Received> receive();
    /// `to` is empty at the adapter's end.
    Delivery send(Frame frame, const Connection& to = {}) { return send_parts({frame}, to); }
    Delivery send_parts(std::initializer_list<Frame> parts, const Connection& to = {});

    /// Sleeps until a frame has come, one of up to five descriptors is readable, or the deadline passes.
    /// Returns which of them are readable. Negative descriptors are passed over. A frame on `also` wakes it
    /// too.
    std::array<bool, 5> wait(LinkClock::time_point deadline, std::initializer_list<int> descriptors = {},
                             Socket* also = nullptr);

private:
    struct State;
    explicit Socket(std::unique_ptr<State> state);
    std::unique_ptr<State> state_;
};

}  // namespace ionpilot
