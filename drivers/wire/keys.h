#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

/// CURVE keys, each as its 40 characters of Z85. Their files are ZeroMQ certificates.
namespace ionpilot {

struct KeyPair {
    std::string public_key;
    std::string secret_key;
};

/// What a daemon needs to admit these clients and no other.
struct DaemonKeys {
    KeyPair own;
    std::vector<std::string> allowed;
};

struct ClientKeys {
    KeyPair own;
    std::string daemon;
};

[[nodiscard]] KeyPair generate_key_pair();

/// Without a secret key, the certificate is one to hand out.
[[nodiscard]] std::string certificate_text(const KeyPair& keys);

// These throw InputError.

[[nodiscard]] KeyPair read_key_pair(const std::filesystem::path& path);
[[nodiscard]] std::string read_public_key(const std::filesystem::path& path);
/// Each path is a certificate, or a folder whose *.pub files are. At least one key results.
[[nodiscard]] std::vector<std::string> read_public_keys(std::span<const std::filesystem::path> paths);

}  // namespace ionpilot
