#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "formats/foreign_file.h"

struct gzFile_s;

namespace ionpilot {

/// Past the allowance, a gzipped file may expand this many times. Real ones expand less than 30 times.
inline constexpr std::uint64_t max_gzip_expansion = 200;
inline constexpr std::uint64_t gzip_allowance_bytes = 64 << 20;

/// The bytes of a file or a pipe, decompressed if they are gzipped. Every failure is an InputError.
class InputFile {
public:
    InputFile(const std::filesystem::path& path, Expected expected);

    /// Fills `buffer`, or less of it at the end of the file.
    [[nodiscard]] std::string_view read(std::span<char> buffer);

    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    /// Whether the compressed stream stopped before its end.
    [[nodiscard]] bool cut_short() const noexcept { return cut_short_; }
    /// From 0 to 1; always 0 for a pipe.
    [[nodiscard]] double progress() const noexcept;

private:
    std::string name_;
    std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
    std::uint64_t stored_bytes_ = 0;
    std::uint64_t stored_bytes_read_ = 0;
    std::uint64_t bytes_delivered_ = 0;
    bool cut_short_ = false;
};

}  // namespace ionpilot
