#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>

#include "base/static_vector.h"
#include "wire/messages.h"

namespace ionpilot {

using LinkClock = std::chrono::steady_clock;

/// One connection to the daemon's socket. An adapter that reconnects has a new one.
using Connection = StaticVector<std::uint8_t, 255>;

enum class Delivery : std::uint8_t { queued, queue_full, disconnected };

/// Owns ZeroMQ's I/O thread. It outlives its sockets, and the two ends of an inproc:// link share one.
class SocketContext {
public:
    SocketContext();
    ~SocketContext();

private:
    friend class Socket;
    struct State;
    std::unique_ptr<State> state_;
};

/// Either end of the link. Only `wait` blocks. One thread at a time.
class Socket {
public:
    struct Received {
        Connection from;  ///< Empty at the adapter's end.
        Frame frame;      ///< Empty for a message of several parts.
    };

    /// The daemon's end. Throws InputError if the endpoint cannot be bound.
    [[nodiscard]] static Socket listen(SocketContext& context, const std::string& endpoint);
    /// The adapter's end, which connects and reconnects in the background.
    [[nodiscard]] static Socket connect(SocketContext& context, const std::string& endpoint);

    Socket(Socket&&) noexcept;
    Socket& operator=(Socket&&) noexcept;
    ~Socket();

    /// With the port that was chosen, if any was left open.
    [[nodiscard]] std::string endpoint() const;

    /// The frame is valid until the next call.
    [[nodiscard]] std::optional<Received> receive();
    /// `to` is empty at the adapter's end.
    Delivery send(Frame frame, const Connection& to = {});

    /// Sleeps until a frame has come, one of up to four descriptors is readable, or the deadline passes.
    /// Returns which of them are readable. Negative descriptors are passed over.
    std::array<bool, 4> wait(LinkClock::time_point deadline, std::initializer_list<int> descriptors = {});

private:
    struct State;
    explicit Socket(std::unique_ptr<State> state);
    std::unique_ptr<State> state_;
};

}  // namespace ionpilot
