#pragma once

#include <memory>
#include <string>

#include "identification/loaded_index.h"
#include "method/method.h"
#include "run/wakeup.h"
#include "service/adapter_link.h"
#include "service/conversation.h"
#include "service/recorder.h"
#include "service/service_settings.h"
#include "wire/socket.h"

namespace ionpilot {

/// The daemon: one socket, the loop thread that serves it, and the recorder.
class Service final : private Transport {
public:
    /// Checks the output folder, binds the socket and loads the index, the quickest first.
    /// Throws InputError.
    Service(Method method, ServiceSettings settings, SocketContext& context, const std::string& endpoint);

    /// With the port that was chosen, if it was left open.
    [[nodiscard]] const std::string& endpoint() const noexcept { return endpoint_; }

    /// Serves until `stop` is called, `stop_fd` is readable or the only run is over, and finishes the open
    /// run's files. The calling thread is the recorder. Throws if the only run failed. Call it once.
    void run(int stop_fd = -1);

    /// Any thread.
    void stop() const noexcept { stop_.notify(); }

private:
    Delivery send(Frame frame, const Connection& to) noexcept override { return socket_.send(frame, to); }
    void loop(int stop_fd);
    void handle_waiting_frames();

    Method method_;
    ServiceSettings settings_;
    Socket socket_;
    std::string endpoint_;
    std::unique_ptr<LoadedIndex> index_;
    Recorder recorder_;
    Conversation conversation_;
    Wakeup stop_;
};

}  // namespace ionpilot
