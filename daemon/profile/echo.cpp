#include "profile/echo.h"

#include <chrono>

#include <spdlog/spdlog.h>

#include "wire/socket.h"

namespace ionpilot {

void serve_echo() {
    SocketContext context;
    Socket socket = Socket::listen(context, "tcp://127.0.0.1:*");
    spdlog::info("listening on {}", socket.endpoint());
    while (true) {
        socket.wait(LinkClock::now() + std::chrono::hours(1));
        while (const auto received = socket.receive()) socket.send(received->frame, received->from);
    }
}

}  // namespace ionpilot
