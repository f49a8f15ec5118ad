#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <CLI/App.hpp>

#include "wire/socket.h"

/// The flags by which either side of a connection gets its keys. Unusable ones throw InputError.
namespace ionpilot {

/// --key, --allow and --insecure.
class ListenerKeyFlags {
public:
    void add_to(CLI::App& arguments);

    /// As ZeroMQ wants it. One beyond loopback needs keys or the waiver, which is logged.
    [[nodiscard]] std::string endpoint(std::string_view text) const;
    /// Clients that it turns away are logged.
    [[nodiscard]] std::unique_ptr<SocketContext> make_context() const;

private:
    std::optional<std::string> key_;
    std::vector<std::string> allowed_;
    bool insecure_ = false;
};

/// --key and --daemon-key.
class ClientKeyFlags {
public:
    void add_to(CLI::App& arguments);
    [[nodiscard]] std::optional<ClientKeys> keys() const;

private:
    std::optional<std::string> key_;
    std::string daemon_key_;
};

}  // namespace ionpilot
