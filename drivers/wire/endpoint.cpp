#include "wire/endpoint.h"

#include <charconv>
#include <cstdint>
#include <filesystem>

#include <arpa/inet.h>
#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/input_error.h"

namespace ionpilot {
namespace {

constexpr std::string_view ipc_scheme = "ipc://";
constexpr std::string_view tcp_scheme = "tcp://";

struct TcpAddress {
    std::string host;
    std::uint16_t port = 0;

    [[nodiscard]] std::string endpoint() const { return fmt::format("{}{}:{}", tcp_scheme, host, port); }
};

[[noreturn]] void refuse_endpoint(std::string_view text, std::string_view cause) {
    throw InputError(fmt::format("endpoint \"{}\": {}; write it like {} or ipc:///tmp/ionpilot", text, cause,
                                 default_endpoint));
}

TcpAddress parse_tcp_address(std::string_view text) {
    const std::string_view address = text.substr(text.starts_with(tcp_scheme) ? tcp_scheme.size() : 0);
    if (address.find('/') != std::string_view::npos) refuse_endpoint(text, "only tcp and ipc are supported");
    const std::size_t colon = address.rfind(':');
    if (colon == std::string_view::npos || colon == 0) refuse_endpoint(text, "it needs a host and a port");

    TcpAddress result{std::string(address.substr(0, colon))};
    // ZeroMQ resolves no host names when it binds.
    if (result.host == "localhost") result.host = "127.0.0.1";
    const std::string_view port = address.substr(colon + 1);
    const auto [end, error] = std::from_chars(port.begin(), port.end(), result.port);
    if (port != "*" && (error != std::errc() || end != port.end())) {
        refuse_endpoint(text, "the port is not a number up to 65535");
    }
    return result;
}

bool is_loopback(const std::string& host) {
    in_addr address{};
    if (inet_pton(AF_INET, host.c_str(), &address) != 1) return host == "[::1]";
    return ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

bool has_listener(std::string_view path) {
    sockaddr_un address{.sun_family = AF_UNIX};
    path.copy(address.sun_path, sizeof address.sun_path - 1);
    const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (probe < 0) return false;
    const bool answered = connect(probe, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
    close(probe);
    return answered;
}

}  // namespace

std::string listening_endpoint(std::string_view text, Reach reach) {
    if (text.starts_with(ipc_scheme)) {
        const std::string_view path = text.substr(ipc_scheme.size());
        std::error_code ignored;
        const auto status = std::filesystem::symlink_status(path, ignored);
        // Binding deletes whatever has that path.
        if (exists(status) && !is_socket(status)) refuse_endpoint(text, "a file is in the way");
        if (has_listener(path)) refuse_endpoint(text, "another process listens there");
        return std::string(text);
    }
    const TcpAddress address = parse_tcp_address(text);
    if (reach == Reach::this_machine && !is_loopback(address.host)) {
        throw InputError(fmt::format(
            "endpoint \"{}\" is not on loopback, so it needs --key and --allow (see `ionpilot keygen`); "
            "--insecure waives that, and lets anyone who can reach it steer the instrument",
            text));
    }
    return address.endpoint();
}

std::string endpoint_beside(std::string_view endpoint, std::string_view suffix) {
    if (endpoint.starts_with(ipc_scheme)) return fmt::format("{}.{}", endpoint, suffix);
    return TcpAddress{parse_tcp_address(endpoint).host}.endpoint();
}

std::string connecting_endpoint(std::string_view text) {
    if (text.starts_with(ipc_scheme)) return std::string(text);
    const TcpAddress address = parse_tcp_address(text);
    if (address.port == 0) refuse_endpoint(text, "it needs the port that the daemon logged");
    return address.endpoint();
}

}  // namespace ionpilot
