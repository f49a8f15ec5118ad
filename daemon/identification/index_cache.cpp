#include "identification/index_cache.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <system_error>
#include <tuple>
#include <vector>

#include <fmt/format.h>

#include "base/random.h"
#include "index/index_layout.h"
#include "run/version.h"

namespace ionpilot {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view index_extension = ".index";

/// Of the bytes as stored, so a gzipped file is not inflated.
std::optional<std::uint64_t> content_hash(const fs::path& path) {
    std::error_code ignored;
    if (!fs::is_regular_file(path, ignored)) return std::nullopt;
    std::ifstream file(path, std::ios::binary);
    std::vector<char> piece(1024 * section_alignment);
    IndexChecksum checksum;
    std::uint64_t length = 0;
    while (file.read(piece.data(), std::ssize(piece)).gcount() > 0) {
        std::fill(piece.begin() + file.gcount(), piece.end(), 0);
        checksum.add(std::as_bytes(std::span(piece)));
        length += static_cast<std::uint64_t>(file.gcount());
    }
    return file.eof() ? std::optional(checksum.value() ^ mix_bits(length)) : std::nullopt;
}

}  // namespace

fs::path index_cache_folder() {
    // The XDG specification has a relative path ignored.
    if (const char* cache = std::getenv("XDG_CACHE_HOME"); cache != nullptr && cache[0] == '/')
        return fs::path(cache) / "ionpilot";
    if (const char* home = std::getenv("HOME"); home != nullptr && home[0] != '\0')
        return fs::path(home) / ".cache" / "ionpilot";
    throw std::system_error(std::make_error_code(std::errc::no_such_file_or_directory),
                            "neither XDG_CACHE_HOME nor HOME names a folder");
}

std::optional<std::string> index_file_name(std::span<const fs::path> fasta_files, const SearchSpace& space) {
    std::uint64_t proteins = 0;
    for (const fs::path& file : fasta_files) {
        const std::optional<std::uint64_t> content = content_hash(file);
        if (!content) return std::nullopt;
        proteins = mix_bits(proteins + *content);
    }
    return fmt::format("{}-{:016x}-{:016x}{}", program_version(), proteins, index_identity(space),
                       index_extension);
}

void keep_in_cache(const fs::path& index_file, std::uintmax_t limit_bytes) {
    std::error_code error;
    fs::last_write_time(index_file, fs::file_time_type::clock::now(), error);

    std::vector<std::tuple<fs::file_time_type, std::uintmax_t, fs::path>> files;
    for (const fs::directory_entry& entry : fs::directory_iterator(index_file.parent_path(), error)) {
        // The temporary file of a build that was killed has the extension too, further from its end.
        if (entry.path().filename().string().find(index_extension) == std::string::npos) continue;
        const std::uintmax_t size = entry.file_size(error);
        if (!error) files.emplace_back(entry.last_write_time(error), size, entry.path());
    }
    std::ranges::sort(files, std::greater{});
    std::uintmax_t total = 0;
    for (const auto& [used, size, path] : files) {
        total += size;
        if (total > limit_bytes && path != index_file) fs::remove(path, error);
    }
}

}  // namespace ionpilot
