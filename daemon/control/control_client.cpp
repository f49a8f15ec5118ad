#include "control/control_client.h"

#include <stdexcept>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "base/input_error.h"

namespace ionpilot {

nlohmann::ordered_json send_command(SocketContext& context, const std::string& endpoint,
                                    const nlohmann::ordered_json& command,
                                    std::chrono::milliseconds patience) {
    Socket socket = Socket::connect(context, endpoint);
    socket.send(frame_of(command.dump()));
    for (const auto deadline = LinkClock::now() + patience; LinkClock::now() < deadline;) {
        socket.wait(deadline);
        const std::optional<Socket::Received> received = socket.receive();
        if (!received) continue;
        auto reply = nlohmann::ordered_json::parse(text_of(received->frame), nullptr, false);
        if (!reply.contains("ok"))
            throw InputError(fmt::format(
                "{} is not a control endpoint; give the one that `serve` logs as `control on`", endpoint));
        if (reply["ok"] != true) throw InputError(reply.value("error", "refused"));
        return reply;
    }
    throw std::runtime_error(
        fmt::format("no answer from {} for {:g} s; is that the control endpoint of `ionpilot serve`, and do "
                    "both sides have the right keys?",
                    endpoint, std::chrono::duration<double>(patience).count()));
}

}  // namespace ionpilot
