#pragma once

#include <memory>
#include <optional>
#include <string>

#include "control/control_server.h"
#include "control/prepared_method.h"
#include "control/publisher.h"
#include "method/method.h"
#include "monitor/monitor.h"
#include "run/wakeup.h"
#include "service/adapter_link.h"
#include "service/conversation.h"
#include "service/recorder.h"
#include "service/service_settings.h"
#include "wire/socket.h"

namespace ionpilot {

/// The daemon: its sockets, the threads that serve them, and the recorder.
class Service final : private Transport {
public:
    /// Checks the output folder, binds the sockets and loads the index, the quickest first.
    /// Throws InputError.
    Service(Method method, ServiceSettings settings, SocketContext& context, const std::string& endpoint);

    // With the ports that were chosen, if they were left open. The last two are empty when they are off.

    [[nodiscard]] const std::string& endpoint() const noexcept { return endpoint_; }
    [[nodiscard]] const std::string& control_endpoint() const noexcept { return settings_.control; }
    [[nodiscard]] const std::string& events_endpoint() const noexcept { return settings_.events; }
    /// Null when it is off.
    [[nodiscard]] const Monitor* monitor() const noexcept { return monitor_.get(); }

    /// Serves until `stop` is called, `stop_fd` is readable or the only run is over, and finishes the open
    /// run's files. The calling thread is the recorder. Throws if the only run failed. Call it once.
    void run(int stop_fd = -1);

    /// Any thread.
    void stop() const noexcept { stop_.notify(); }

private:
    Delivery send(Frame frame, const Connection& to) noexcept override { return socket_.send(frame, to); }
    void loop(int stop_fd);
    void handle_waiting_frames();
    void carry_out(const Order& order, Answer& answer);

    ServiceSettings settings_;
    Socket socket_;
    std::string endpoint_;
    Mailbox orders_;
    std::unique_ptr<Monitor> monitor_;
    std::unique_ptr<Publisher> publisher_;
    std::unique_ptr<ControlServer> control_;
    RuntimeSettings runtime_;
    std::shared_ptr<const PreparedMethod>
        first_method_;  ///< Only during construction, so that its index can go with it.
    Recorder recorder_;
    Conversation conversation_;
    Wakeup stop_;
};

}  // namespace ionpilot
