#pragma once

#include <string>
#include <string_view>

namespace ionpilot {

inline constexpr std::string_view default_endpoint = "tcp://127.0.0.1:5577";

// A user writes an endpoint as tcp://HOST:PORT, HOST:PORT or ipc://PATH. These give it as ZeroMQ wants it,
// or throw InputError.

/// The link has no authentication, so an address that another machine could reach is refused.
/// Port 0 or * stands for any free port.
[[nodiscard]] std::string listening_endpoint(std::string_view text);

[[nodiscard]] std::string connecting_endpoint(std::string_view text);

}  // namespace ionpilot
