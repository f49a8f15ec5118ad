#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

namespace ionpilot {

/// Answers ZeroMQ's authentication requests (RFC 27) for every socket of a context, on a thread of its own.
/// It admits the CURVE clients on its list. The context is shut down before this object ends.
class Doorkeeper {
public:
    /// Told, on that thread, of a client's address and public key.
    using RefusalHandler = std::function<void(std::string_view address, std::string_view key)>;

    Doorkeeper(void* context, std::vector<std::string> allowed, RefusalHandler on_refusal);

private:
    [[nodiscard]] bool answer_one() const;

    std::vector<std::string> allowed_;
    RefusalHandler on_refusal_;
    void* socket_;
    std::jthread thread_;
};

}  // namespace ionpilot
