#pragma once

#include <chrono>
#include <string>

#include <nlohmann/json_fwd.hpp>

#include "wire/socket.h"

namespace ionpilot {

/// Sends one command and waits for its reply. Throws InputError with the daemon's reason if it is refused,
/// and std::runtime_error if no reply comes.
nlohmann::ordered_json send_command(SocketContext& context, const std::string& endpoint,
                                    const nlohmann::ordered_json& command,
                                    std::chrono::milliseconds patience);

}  // namespace ionpilot
