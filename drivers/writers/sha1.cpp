#include "writers/sha1.h"

#include <array>
#include <cstdint>
#include <fstream>
#include <vector>

#include <fmt/format.h>

#include "base/input_error.h"

namespace ionpilot {

void Sha1::add(std::string_view bytes) noexcept {
    if (!bytes.empty())
        sha1_update(&context_, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
}

std::string Sha1::hex() const {
    sha1_ctx finished = context_;
    std::array<std::uint8_t, SHA1_DIGEST_SIZE> digest{};
    sha1_digest(&finished, digest.size(), digest.data());
    return fmt::format("{:02x}", fmt::join(digest, ""));
}

std::string sha1_of_file(const std::filesystem::path& path) {
    Sha1 sum;
    std::ifstream file(path, std::ios::binary);
    for (std::vector<char> piece(1 << 16); file.read(piece.data(), std::ssize(piece)).gcount() > 0;)
        sum.add({piece.data(), static_cast<std::size_t>(file.gcount())});
    if (!file.eof()) throw InputError(fmt::format("{}: cannot be read to its end", path.string()));
    return sum.hex();
}

}  // namespace ionpilot
