#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include <nettle/sha1.h>

namespace ionpilot {

/// The checksum that mzML asks for.
class Sha1 {
public:
    Sha1() noexcept { sha1_init(&context_); }

    void add(std::string_view bytes) noexcept;
    /// Of the bytes so far, in lower case.
    [[nodiscard]] std::string hex() const;

private:
    sha1_ctx context_{};
};

/// Of the bytes as they are stored. Throws InputError.
[[nodiscard]] std::string sha1_of_file(const std::filesystem::path& path);

}  // namespace ionpilot
