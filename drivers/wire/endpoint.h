#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ionpilot {

inline constexpr std::string_view default_endpoint = "tcp://127.0.0.1:5577";
inline constexpr std::string_view default_control_endpoint = "tcp://127.0.0.1:15577";

// A user writes an endpoint as tcp://HOST:PORT, HOST:PORT or ipc://PATH. These give it as ZeroMQ wants it,
// or throw InputError.

enum class Reach : std::uint8_t { this_machine, network };

/// An address that another machine could reach is refused unless `reach` allows it.
/// Port 0 or * stands for any free port.
[[nodiscard]] std::string listening_endpoint(std::string_view text, Reach reach = Reach::this_machine);

/// Any free port of the same host, or a path beside that one.
[[nodiscard]] std::string endpoint_beside(std::string_view endpoint, std::string_view suffix);

[[nodiscard]] std::string connecting_endpoint(std::string_view text);

}  // namespace ionpilot
