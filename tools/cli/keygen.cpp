#include <cerrno>
#include <filesystem>
#include <iostream>
#include <memory>
#include <string>
#include <system_error>

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include "base/input_error.h"
#include "cli/command.h"
#include "wire/keys.h"

namespace ionpilot {
namespace {

/// It has its permissions from the first moment, and replaces nothing.
void write_new_file(const std::string& path, std::string_view text, mode_t mode) {
    const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (file < 0)
        throw InputError(
            fmt::format("{}: cannot create it: {}", path, std::generic_category().message(errno)));
    const bool written = write(file, text.data(), text.size()) == std::ssize(text) && fsync(file) == 0;
    const int error = errno;
    close(file);
    if (written) return;
    unlink(path.c_str());
    throw std::system_error(error, std::generic_category(), "cannot write " + path);
}

void make_keys(const std::string& name) {
    const std::string secret_file = name + ".key";
    const std::string public_file = name + ".pub";
    for (const std::string& path : {secret_file, public_file}) {
        if (std::filesystem::exists(path))
            throw InputError(fmt::format("{} exists; remove it first, or choose another name", path));
    }
    const KeyPair keys = generate_key_pair();
    write_new_file(secret_file, certificate_text(keys), 0600);
    write_new_file(public_file, certificate_text({.public_key = keys.public_key}), 0644);
    spdlog::info("keep {} secret, and give {} to the other side", secret_file, public_file);
    std::cout << keys.public_key << '\n';
}

Action define_keygen(CLI::App& arguments) {
    const auto name = std::make_shared<std::string>();
    arguments.add_option("NAME", *name, "Writes NAME.key and NAME.pub")->type_name("")->required();
    return [name] { make_keys(*name); };
}

}  // namespace

Command keygen_command() {
    return {"keygen", "Make a key pair for the daemon or for one of its clients",
            "ionpilot keygen daemon\nionpilot keygen bridge\n"
            "ionpilot serve --listen '*:5577' --key daemon.key --allow bridge.pub --out runs",
            define_keygen};
}

}  // namespace ionpilot
