#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/foreign_file.h"
#include "formats/input_file.h"
#include "formats/read_report.h"
#include "formats/text.h"

namespace ionpilot {

inline constexpr std::size_t max_line_bytes = 32 << 20;

/// A file of any size as decoded text, a piece or a line at a time. Every failure is an InputError.
/// A view that it returns is valid until the next read.
class TextStream {
public:
    /// Buffers the start of the file, and refuses one that is not text.
    explicit TextStream(const std::filesystem::path& path, Expected expected = Expected::spectra);

    [[nodiscard]] std::string_view buffered() const noexcept {
        return std::string_view(text_).substr(start_);
    }
    void consume(std::size_t bytes) noexcept { start_ += bytes; }
    /// Adds a piece to what is buffered; false at the end of the file.
    bool fill();

    /// The text up to the next `delimiter`, which is dropped, or up to the end of the file.
    [[nodiscard]] std::optional<std::string_view> next_line(char delimiter = '\n');
    /// Of the line last read, from 1.
    [[nodiscard]] std::uint64_t line() const noexcept { return line_; }

    /// "name:line", to open a message with.
    [[nodiscard]] std::string place(std::uint64_t line) const;
    /// Throws an InputError about the line last read.
    [[noreturn]] void refuse(std::string_view cause) const;
    /// The cure for text that cannot be parsed: `usual`, after that for a code page if one has been guessed.
    [[nodiscard]] std::string cure(std::string_view usual) const;
    /// For files that are of no use in part: throws if the compressed stream was cut short.
    void require_whole() const;
    /// For files that do not declare their encoding and whose names reach the results. Call it at the end.
    void warn_of_guessed_code_page(ReadReport& report) const;

    [[nodiscard]] const InputFile& file() const noexcept { return file_; }

private:
    InputFile file_;
    TextDecoder decoder_;
    std::vector<char> bytes_;
    std::string text_;
    std::size_t start_ = 0;
    std::uint64_t line_ = 0;
    bool ended_ = false;
};

}  // namespace ionpilot
