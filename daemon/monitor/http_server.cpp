#include "monitor/http_server.h"

#include <array>
#include <cerrno>
#include <list>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include <fcntl.h>
#include <fmt/format.h>
#include <httplib.h>
#include <poll.h>

#include "base/input_error.h"
#include "formats/fields.h"

namespace ionpilot {
namespace {

using HttpClock = std::chrono::steady_clock;

/// A request that has arrived in full, and room for its answer, so that httplib never waits.
class BufferedExchange final : public httplib::Stream {
public:
    BufferedExchange(std::string_view request, std::string& answer) : request_(request), answer_(answer) {}

    [[nodiscard]] bool is_readable() const override { return true; }
    [[nodiscard]] bool is_writable() const override { return true; }
    ssize_t read(char* bytes, std::size_t size) override {
        const std::size_t count = request_.copy(bytes, size);
        request_.remove_prefix(count);
        return static_cast<ssize_t>(count);
    }
    ssize_t write(const char* bytes, std::size_t size) override {
        answer_.append(bytes, size);
        return static_cast<ssize_t>(size);
    }
    void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
    void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
    [[nodiscard]] socket_t socket() const override { return 0; }

private:
    std::string_view request_;
    std::string& answer_;
};

class HttpConnection {
public:
    explicit HttpConnection(int fd) : fd_(fd) {}
    ~HttpConnection() { close(fd_); }
    HttpConnection(const HttpConnection&) = delete;
    HttpConnection& operator=(const HttpConnection&) = delete;

    [[nodiscard]] pollfd awaited() const noexcept {
        return {fd_, static_cast<short>(sent_ < answer_.size() ? POLLOUT : POLLIN), 0};
    }
    [[nodiscard]] bool has_expired() const noexcept { return HttpClock::now() > expires_; }

    /// Does what can be done without waiting. False once it is over.
    template <typename Answer>
    bool advance(const Answer& answer) {
        if (sent_ == answer_.size()) {
            std::array<char, 4096> bytes{};
            const ssize_t count = recv(fd_, bytes.data(), bytes.size(), 0);
            if (count <= 0) return count < 0 && errno == EAGAIN;
            // Closing with a body unread would reset the connection, and the client might lose its answer.
            if (!answer_.empty()) return true;
            request_.append(bytes.data(), static_cast<std::size_t>(count));
            if (!fields::contains(request_, "\r\n\r\n") && request_.size() < HttpServer::most_request_bytes)
                return true;
            BufferedExchange exchange(request_, answer_);
            answer(exchange);
        }
        const ssize_t count = send(fd_, answer_.data() + sent_, answer_.size() - sent_, MSG_NOSIGNAL);
        if (count <= 0) return count < 0 && errno == EAGAIN;
        sent_ += static_cast<std::size_t>(count);
        return sent_ < answer_.size() || shutdown(fd_, SHUT_WR) == 0;
    }

private:
    int fd_;
    HttpClock::time_point expires_ = HttpClock::now() + HttpServer::connection_lifetime;
    std::string request_;
    std::string answer_;
    std::size_t sent_ = 0;
};

}  // namespace

/// httplib binds the port and speaks HTTP. Its own loop is not used, since that spends a thread on each slow
/// client and sets no limit to those that wait.
class HttpServer::Protocol final : private httplib::Server {
public:
    Protocol(HttpAddress wanted, HttpServer::Handler handler)
        : address(std::move(wanted)), handler_(std::move(handler)) {
        set_default_headers({{"Cache-Control", "no-store"},
                             {"X-Content-Type-Options", "nosniff"},
                             {"X-Frame-Options", "DENY"}});
        set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
            respond(request, response);
            return HandlerResponse::Handled;
        });
        bind_address();
    }
    ~Protocol() override { close(svr_sock_); }

    [[nodiscard]] int listener() const noexcept { return svr_sock_; }

    void answer(BufferedExchange& exchange) {
        bool closed = false;
        // Answers go whole and as they are: httplib would compress each anew, at Brotli's slowest level.
        process_request(exchange, true, closed, [](httplib::Request& request) {
            request.ranges.clear();
            request.headers.erase("Accept-Encoding");
        });
    }

    HttpAddress address;
    bool on_loopback = false;

private:
    void bind_address() {
        // By default httplib shares a port with whoever has it.
        set_socket_options([](socket_t fd) {
            const int yes = 1;
            setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
        });
        errno = 0;
        if (!bind_to_port(address.host, address.port)) {
            const bool unbound = errno == EADDRINUSE || errno == EADDRNOTAVAIL || errno == EACCES;
            throw InputError(fmt::format(
                "cannot serve the monitor on {} ({}); give --monitor another address or port", address.url(),
                unbound ? std::generic_category().message(errno) : "there is no such host"));
        }
        ::listen(listener(), SOMAXCONN);
        fcntl(listener(), F_SETFL, O_NONBLOCK);

        sockaddr_storage bound{};
        socklen_t size = sizeof bound;
        std::array<char, NI_MAXHOST> host{};
        std::array<char, NI_MAXSERV> port{};
        auto* const generic = reinterpret_cast<sockaddr*>(&bound);
        getsockname(listener(), generic, &size);
        getnameinfo(generic, size, host.data(), host.size(), port.data(), port.size(),
                    NI_NUMERICHOST | NI_NUMERICSERV);
        address = {host.data(), fields::whole_number(port.data(), 0, 65535).value_or(0)};
        on_loopback = names_loopback(bound.ss_family == AF_INET6 ? "[" + address.host + "]" : address.host);
    }

    void respond(const httplib::Request& request, httplib::Response& response) const {
        const auto refuse = [&](int status, const char* cause) {
            response.status = status;
            response.set_content(cause, "text/plain; charset=utf-8");
        };
        // Otherwise any web site could read it, by pointing a name of its own at this machine.
        if (on_loopback && request.has_header("Host") && !names_loopback(request.get_header_value("Host")))
            return refuse(403, "Ask for it as localhost or by its address.\n");
        if (request.method != "GET" && request.method != "HEAD") {
            response.set_header("Allow", "GET, HEAD");
            return refuse(405, "The monitor is read-only.\n");
        }
        const std::optional<HttpContent> content = handler_(request.path);
        if (!content) return refuse(404, "There are /, /state.json, /metrics and /healthz.\n");
        response.status = 200;
        response.set_content(content->body, content->type);
    }

    HttpServer::Handler handler_;
};

HttpServer::HttpServer(HttpAddress address, Handler handler)
    : protocol_(std::make_unique<Protocol>(std::move(address), std::move(handler))) {}

HttpServer::~HttpServer() = default;

const HttpAddress& HttpServer::address() const noexcept {
    return protocol_->address;
}

bool HttpServer::is_on_loopback() const noexcept {
    return protocol_->on_loopback;
}

void HttpServer::run(int stop_fd) {
    constexpr int round_ms = 1000;
    const auto answer = [&](BufferedExchange& exchange) { protocol_->answer(exchange); };
    std::list<HttpConnection> connections;
    for (std::vector<pollfd> awaited;;) {
        awaited = {{stop_fd, POLLIN, 0}, {protocol_->listener(), POLLIN, 0}};
        for (const HttpConnection& connection : connections) awaited.push_back(connection.awaited());
        poll(awaited.data(), awaited.size(), connections.empty() ? -1 : round_ms);
        if (awaited[0].revents != 0) return;

        auto polled = awaited.begin() + 2;
        for (auto each = connections.begin(); each != connections.end(); ++polled) {
            const bool goes_on = !each->has_expired() && (polled->revents == 0 || each->advance(answer));
            each = goes_on ? std::next(each) : connections.erase(each);
        }
        if (awaited[1].revents == 0) continue;
        if (connections.size() == most_connections) connections.pop_front();
        if (const int fd = accept4(protocol_->listener(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
            fd >= 0) {
            connections.emplace_back(fd);
        } else {
            // Out of file descriptors, the listener stays readable.
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
        }
    }
}

}  // namespace ionpilot
