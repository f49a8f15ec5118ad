#pragma once

#include <string>
#include <string_view>

#include "control/orders.h"
#include "wire/socket.h"

namespace ionpilot {

/// Answers the commands of docs/operation.md. Parsing, checking and loading happen here, so that the loop
/// gets nothing but short, sound orders. Control thread only.
class ControlServer {
public:
    static constexpr std::size_t max_command_bytes = 4 << 20;

    /// The mailbox outlives it. `events` is what the status gives as that endpoint.
    ControlServer(Socket socket, Mailbox& loop, std::string events);

    [[nodiscard]] std::string endpoint() const { return socket_.endpoint(); }

    /// Until the descriptor is readable.
    void run(int stop_fd);

private:
    [[nodiscard]] std::string reply_to(std::string_view message);

    Socket socket_;
    Mailbox& loop_;
    std::string events_;
};

}  // namespace ionpilot
