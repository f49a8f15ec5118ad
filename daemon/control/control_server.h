#pragma once

#include <future>
#include <optional>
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
    struct Client {
        Connection connection;
        bool is_req;
    };

    /// Loading a method's index can take minutes, for which a pause or a stop must not wait.
    struct Loading {
        Client client;
        std::future<std::string> reply;
    };

    void handle(std::string_view message, const Client& client);
    void send_reply(std::string_view reply, const Client& client);

    Socket socket_;
    Mailbox& loop_;
    std::string events_;
    Wakeup loaded_;
    std::optional<Loading> loading_;
};

}  // namespace ionpilot
