#include "cli/key_flags.h"

#include <filesystem>

#include <spdlog/spdlog.h>

#include "output/printable.h"
#include "run/recorder_queue.h"
#include "wire/endpoint.h"

namespace ionpilot {
namespace {

KeyPair read_own_keys(const std::filesystem::path& path) {
    using enum std::filesystem::perms;
    KeyPair keys = read_key_pair(path);
    if ((std::filesystem::status(path).permissions() & others_read) != none)
        spdlog::warn("every user can read the secret key in {}; run chmod 600 on it",
                     printable(path.string()));
    return keys;
}

}  // namespace

void ListenerKeyFlags::add_to(CLI::App& arguments) {
    CLI::Option* key =
        arguments.add_option("--key", key_, "Its own .key file, which puts CURVE on every socket")
            ->type_name("FILE")
            ->group("Keys");
    CLI::Option* allow =
        arguments
            .add_option("--allow", allowed_, "A client's .pub file, or a folder of them; may be repeated")
            ->type_name("PATH")
            ->allow_extra_args(false)
            ->group("Keys");
    key->needs(allow);
    allow->needs(key);
    arguments.add_flag("--insecure", insecure_, "Listen beyond loopback without keys")
        ->excludes(key)
        ->group("Keys");
}

std::string ListenerKeyFlags::endpoint(std::string_view text) const {
    std::string endpoint = listening_endpoint(text, key_ || insecure_ ? Reach::network : Reach::this_machine);
    if (insecure_) spdlog::warn("--insecure: anyone who can reach {} can use it", endpoint);
    return endpoint;
}

std::unique_ptr<SocketContext> ListenerKeyFlags::make_context() const {
    if (!key_) return std::make_unique<SocketContext>();
    const std::vector<std::filesystem::path> paths(allowed_.begin(), allowed_.end());
    auto log_refusal = [count = std::uint64_t{0}](std::string_view address, std::string_view key) mutable {
        if (worth_a_warning(++count))
            spdlog::warn("turned away a client at {} whose key is not allowed ({} so far): {}", address,
                         count, key);
    };
    return std::make_unique<SocketContext>(DaemonKeys{read_own_keys(*key_), read_public_keys(paths)},
                                           log_refusal);
}

void ClientKeyFlags::add_to(CLI::App& arguments) {
    CLI::Option* key = arguments.add_option("--key", key_, "Its own .key file, for a daemon that has keys")
                           ->type_name("FILE")
                           ->group("Keys");
    CLI::Option* daemon = arguments.add_option("--daemon-key", daemon_key_, "That daemon's .pub file")
                              ->type_name("FILE")
                              ->group("Keys");
    key->needs(daemon);
    daemon->needs(key);
}

std::optional<ClientKeys> ClientKeyFlags::keys() const {
    if (!key_) return std::nullopt;
    return ClientKeys{read_own_keys(*key_), read_public_key(daemon_key_)};
}

}  // namespace ionpilot
