#include "wire/keys.h"

#include <algorithm>
#include <array>
#include <sstream>
#include <stdexcept>

#include <fmt/format.h>
#include <zmq.h>

#include "base/input_error.h"
#include "base/names.h"
#include "formats/text.h"

namespace ionpilot {
namespace {

constexpr std::size_t key_characters = 40;
using KeyText = std::array<char, key_characters + 1>;

bool is_z85_key(const std::string& text) {
    std::array<std::uint8_t, 32> bytes{};
    const auto is_printable = [](char c) { return c > ' ' && c <= '~'; };
    return text.size() == key_characters && std::ranges::all_of(text, is_printable) &&
           zmq_z85_decode(bytes.data(), text.c_str()) != nullptr;
}

/// No message quotes the file, as it may hold a secret.
KeyPair read_certificate(const std::filesystem::path& path) {
    constexpr std::size_t max_certificate_bytes = 16 << 10;
    std::istringstream lines(read_text_file(path, max_certificate_bytes));
    KeyPair keys;
    int number = 0;
    for (std::string line; ++number, std::getline(lines, line);) {
        const std::size_t equals = line.find('=');
        const std::string name = name_key(line.substr(0, equals));
        if (trim(line).starts_with('#') || equals == std::string::npos ||
            (name != "publickey" && name != "secretkey"))
            continue;
        std::string_view value = trim(std::string_view(line).substr(equals + 1));
        if (value.starts_with('"') || value.starts_with('\''))
            value = value.substr(1, value.find(value.front(), 1) - 1);
        std::string& key = name == "publickey" ? keys.public_key : keys.secret_key;
        if (!key.empty())
            throw InputError(
                fmt::format("{}:{}: a second key; keep each in a file of its own", path.string(), number));
        key = value;
        if (!is_z85_key(key))
            throw InputError(fmt::format("{}:{}: the key is not 40 characters of Z85; copy the file again",
                                         path.string(), number));
    }
    if (keys.public_key.empty())
        throw InputError(
            fmt::format("{}: holds no public-key; give a file that `ionpilot keygen` made", path.string()));
    return keys;
}

}  // namespace

KeyPair generate_key_pair() {
    KeyText public_key{};
    KeyText secret_key{};
    if (zmq_curve_keypair(public_key.data(), secret_key.data()) != 0)
        throw std::runtime_error("this ZeroMQ was built without CURVE");
    return {public_key.data(), secret_key.data()};
}

std::string certificate_text(const KeyPair& keys) {
    const bool secret = !keys.secret_key.empty();
    return fmt::format("# {}\ncurve\n    public-key = \"{}\"\n{}",
                       secret ? "An ionpilot key pair. Keep it secret, on the machine that uses it."
                              : "An ionpilot public key.",
                       keys.public_key,
                       secret ? fmt::format("    secret-key = \"{}\"\n", keys.secret_key) : "");
}

KeyPair read_key_pair(const std::filesystem::path& path) {
    KeyPair keys = read_certificate(path);
    if (keys.secret_key.empty())
        throw InputError(fmt::format("{}: holds a public key only; give the .key file", path.string()));
    KeyText derived{};
    if (zmq_curve_public(derived.data(), keys.secret_key.c_str()) != 0 || keys.public_key != derived.data())
        throw InputError(fmt::format("{}: its two keys are not a pair; copy the file again", path.string()));
    return keys;
}

std::string read_public_key(const std::filesystem::path& path) {
    return read_certificate(path).public_key;
}

std::vector<std::string> read_public_keys(std::span<const std::filesystem::path> paths) {
    std::vector<std::string> keys;
    for (const std::filesystem::path& path : paths) {
        std::error_code error;
        if (!std::filesystem::is_directory(path, error)) {
            keys.push_back(read_public_key(path));
            continue;
        }
        const std::size_t before = keys.size();
        for (const auto& entry : std::filesystem::directory_iterator(path, error)) {
            if (entry.path().extension() == ".pub") keys.push_back(read_public_key(entry.path()));
        }
        if (keys.size() == before)
            throw InputError(fmt::format(
                "{}: no .pub file can be read there; put each allowed client's in it", path.string()));
    }
    return keys;
}

}  // namespace ionpilot
