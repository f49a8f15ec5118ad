#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "monitor/http_address.h"

namespace ionpilot {

struct HttpContent {
    std::string type;
    std::string body;
};

/// Answers GET and HEAD, one request a connection, all on one thread that waits for no client.
class HttpServer {
public:
    /// A further one takes the place of the oldest, so clients cannot use up the daemon's file descriptors.
    static constexpr std::size_t most_connections = 64;
    static constexpr std::size_t most_request_bytes = 16 << 10;
    /// For a client to ask and to take its answer.
    static constexpr std::chrono::seconds connection_lifetime{10};

    /// Gives nothing for a path that does not exist.
    using Handler = std::function<std::optional<HttpContent>(std::string_view path)>;

    /// Binds the port. Throws InputError.
    HttpServer(HttpAddress address, Handler handler);
    ~HttpServer();

    /// With the port that was chosen.
    [[nodiscard]] const HttpAddress& address() const noexcept;
    [[nodiscard]] bool is_on_loopback() const noexcept;

    /// Until `stop_fd` is readable.
    void run(int stop_fd);

private:
    class Protocol;
    std::unique_ptr<Protocol> protocol_;
};

}  // namespace ionpilot
