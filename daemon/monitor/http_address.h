#pragma once

#include <string>
#include <string_view>

namespace ionpilot {

struct HttpAddress {
    std::string host = "127.0.0.1";  ///< A name or an address, without brackets.
    int port = 8470;                 ///< 0 stands for any that is free.

    /// Reads HOST:PORT, [IPV6]:PORT, :PORT, a port, a host or nothing, also as part of an http:// URL. What
    /// is left out keeps its default, and the host * is every interface. Throws InputError.
    [[nodiscard]] static HttpAddress parse(std::string_view text);

    [[nodiscard]] std::string url() const;
    bool operator==(const HttpAddress&) const = default;
};

/// Whether the value of a Host header names this machine in a way that no DNS server has a say in.
[[nodiscard]] bool names_loopback(std::string_view host_header);

}  // namespace ionpilot
