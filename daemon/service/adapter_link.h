#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "run/recorder_queue.h"
#include "run/run_session.h"
#include "service/service_settings.h"
#include "wire/codec.h"
#include "wire/socket.h"

namespace ionpilot {

/// The sending half of the daemon's socket.
class Transport {
public:
    virtual Delivery send(Frame frame, const Connection& to) noexcept = 0;

protected:
    ~Transport() = default;
};

/// Which connection is the adapter's, and whether it is still there. Loop thread only.
class AdapterLink final : public FrameSink {
public:
    using Instant = LinkClock::time_point;

    AdapterLink(const ServiceSettings& settings, Transport& transport, RecorderQueue& log);

    [[nodiscard]] bool is(const Connection& connection) const noexcept { return connection_ == connection; }
    [[nodiscard]] bool vacant() const noexcept { return !connection_; }
    /// It has been heard within the timeout, and its connection has not closed.
    [[nodiscard]] bool alive() const noexcept { return connection_ && alive_; }

    /// True unless another adapter is alive. It probes that one, so a crashed adapter is replaced at once.
    [[nodiscard]] bool admits(const Connection& from, std::uint64_t adapter_id, Instant now) noexcept;
    void adopt(const Connection& from, std::uint64_t adapter_id, Instant now) noexcept;
    void release() noexcept { connection_.reset(); }

    void heard(Instant now) noexcept;
    /// Sends a heartbeat if one is due, and notices silence.
    void keep_alive(Instant now) noexcept;
    [[nodiscard]] Instant next_heartbeat() const noexcept {
        return connection_ ? next_heartbeat_ : Instant::max();
    }

    /// To the adapter, if there is one. A frame that cannot be queued is dropped and counted.
    void send(Frame frame) noexcept override;
    void send(const wire::Message& message) noexcept { send(encoder_.encode(message)); }
    /// To anyone.
    void reply(const Connection& to, const wire::Message& message) noexcept;

    [[nodiscard]] std::uint64_t take_unsent() noexcept { return std::exchange(unsent_, 0); }

private:
    void send_heartbeat(Instant now) noexcept;
    void give_up(std::string_view cause) noexcept;

    const ServiceSettings& settings_;
    Transport& transport_;
    RecorderQueue& log_;
    FrameEncoder encoder_;

    std::optional<Connection> connection_;
    std::uint64_t adapter_id_ = 0;
    bool alive_ = false;
    Instant last_heard_;
    Instant next_heartbeat_;
    std::uint64_t unsent_ = 0;
};

}  // namespace ionpilot
