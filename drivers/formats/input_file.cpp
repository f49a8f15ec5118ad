#include "formats/input_file.h"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <fmt/format.h>
#include <zlib.h>

#include "base/input_error.h"
#include "formats/foreign_file.h"

namespace ionpilot {

InputFile::InputFile(const std::filesystem::path& path, Expected expected)
    : name_(path.string()), file_(nullptr, gzclose) {
    std::error_code error;
    if (std::filesystem::is_directory(path, error)) {
        throw InputError(fmt::format("{}: {}", name_, describe_folder(path, expected)));
    }
    file_.reset(gzopen(path.c_str(), "rbe"));
    if (!file_) {
        throw InputError(fmt::format("{}: cannot open: {}", name_, std::generic_category().message(errno)));
    }
    constexpr unsigned read_ahead_bytes = 32 << 10;
    gzbuffer(file_.get(), read_ahead_bytes);
    if (const auto size = std::filesystem::file_size(path, error); !error) stored_bytes_ = size;
}

std::string_view InputFile::read(std::span<char> buffer) {
    const int count = gzread(file_.get(), buffer.data(), static_cast<unsigned>(buffer.size()));
    int status = Z_OK;
    gzerror(file_.get(), &status);
    if (status == Z_ERRNO) {
        throw InputError(fmt::format("{}: cannot read: {}", name_, std::generic_category().message(errno)));
    }
    if (count < 0) throw InputError(fmt::format("{}: the gzip data is damaged; copy the file again", name_));
    cut_short_ = cut_short_ || status == Z_BUF_ERROR;

    bytes_delivered_ += static_cast<std::uint64_t>(count);
    if (const z_off_t offset = gzoffset(file_.get()); offset >= 0) {
        stored_bytes_read_ = static_cast<std::uint64_t>(offset);
        if (bytes_delivered_ > std::max(gzip_allowance_bytes, max_gzip_expansion * stored_bytes_read_)) {
            throw InputError(
                fmt::format("{}: expands more than {} times, which is the limit; if the file is "
                            "sound, unpack it first",
                            name_, max_gzip_expansion));
        }
    }
    return {buffer.data(), static_cast<std::size_t>(count)};
}

double InputFile::progress() const noexcept {
    if (stored_bytes_ == 0) return 0;
    return std::min(1.0, static_cast<double>(stored_bytes_read_) / static_cast<double>(stored_bytes_));
}

}  // namespace ionpilot
