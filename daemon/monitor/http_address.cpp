#include "monitor/http_address.h"

#include <optional>
#include <utility>

#include <arpa/inet.h>
#include <fmt/format.h>

#include "base/input_error.h"
#include "formats/fields.h"

namespace ionpilot {
namespace {

/// The port is empty if there is no colon before one.
std::pair<std::string_view, std::optional<std::string_view>> host_and_port_of(std::string_view text) {
    std::optional<std::string_view> port;
    if (const std::size_t colon = text.rfind(':'); colon != std::string_view::npos && !text.ends_with(']')) {
        port = text.substr(colon + 1);
        text = text.substr(0, colon);
    }
    return {text, port};
}

bool is_bracketed_host(std::string_view host) {
    return host.size() > 2 && host.starts_with('[') && host.ends_with(']');
}

}  // namespace

HttpAddress HttpAddress::parse(std::string_view text) {
    const auto refusal = [written = text](std::string_view cause) {
        return InputError(fmt::format(R"(--monitor "{}": {}; write it as 127.0.0.1:8470, [::1]:8470 or 8470)",
                                      written, cause));
    };
    if (constexpr std::string_view scheme = "http://"; text.starts_with(scheme))
        text.remove_prefix(scheme.size());
    if (text.ends_with('/')) text.remove_suffix(1);
    auto [host, port] = host_and_port_of(text);
    if (!port && fields::number(host)) port = std::exchange(host, {});
    if (host.find_first_of(is_bracketed_host(host) ? "/ " : "/ :[]") != std::string_view::npos)
        throw refusal("that is not a host and a port");

    HttpAddress address;
    if (is_bracketed_host(host)) host = host.substr(1, host.size() - 2);
    if (!host.empty()) address.host = host == "*" ? "0.0.0.0" : host;
    if (!port) return address;
    const std::optional<int> number = fields::whole_number(*port, 0, 65535);
    if (!number) throw refusal("the port must be a whole number from 0 to 65535");
    address.port = *number;
    return address;
}

std::string HttpAddress::url() const {
    return fmt::format("http://{}:{}/", fields::contains(host, ":") ? "[" + host + "]" : host, port);
}

bool names_loopback(std::string_view host_header) {
    const std::string host(host_and_port_of(host_header).first);
    if (is_bracketed_host(host)) {
        in6_addr address{};
        return inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &address) == 1 &&
               IN6_IS_ADDR_LOOPBACK(&address);
    }
    in_addr address{};
    return fields::equal_in_any_case(host, "localhost") ||
           (inet_pton(AF_INET, host.c_str(), &address) == 1 && ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET);
}

}  // namespace ionpilot
