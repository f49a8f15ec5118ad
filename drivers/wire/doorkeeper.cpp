#include "wire/doorkeeper.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <utility>

#include <zmq.hpp>

namespace ionpilot {

Doorkeeper::Doorkeeper(void* context, std::vector<std::string> allowed, RefusalHandler on_refusal)
    : allowed_(std::move(allowed)),
      on_refusal_(std::move(on_refusal)),
      socket_(zmq_socket(context, ZMQ_REP)) {
    if (socket_ == nullptr || zmq_bind(socket_, "inproc://zeromq.zap.01") != 0) throw zmq::error_t();
    thread_ = std::jthread([this] {
        // Signals are for the thread that waits for them.
        sigset_t all;
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, nullptr);
        while (answer_one()) continue;
        zmq_close(socket_);
    });
}

/// False once the context has been shut down.
bool Doorkeeper::answer_one() const {
    enum Part { version, request_id, domain, address, routing_id, mechanism, credentials, part_count };
    std::vector<std::string> parts;
    for (zmq::message_t part; parts.empty() || part.more();) {
        while (zmq_msg_recv(part.handle(), socket_, 0) < 0) {
            if (errno != EINTR) return false;
        }
        parts.push_back(part.to_string());
    }
    parts.resize(part_count);

    std::array<char, 41> key{};
    if (parts[mechanism] == "CURVE" && parts[credentials].size() == 32)
        zmq_z85_encode(key.data(), reinterpret_cast<const std::uint8_t*>(parts[credentials].data()), 32);
    const bool admitted = key.front() != 0 && std::ranges::count(allowed_, key.data()) > 0;
    if (!admitted) on_refusal_(parts[address], key.data());

    const std::array<std::string_view, 6> reply{"1.0", parts[request_id], admitted ? "200" : "400", "", "",
                                                ""};
    for (const std::string_view& part : reply)
        zmq_send(socket_, part.data(), part.size(), &part == &reply.back() ? 0 : ZMQ_SNDMORE);
    return true;
}

}  // namespace ionpilot
