#include "formats/text_stream.h"

#include <algorithm>

#include <fmt/format.h>

#include "base/input_error.h"
#include "formats/foreign_file.h"

namespace ionpilot {
namespace {

constexpr std::size_t text_piece_bytes = 128 << 10;
constexpr std::size_t text_probe_bytes = 512;

}  // namespace

TextStream::TextStream(const std::filesystem::path& path, Expected expected)
    : file_(path, expected), bytes_(text_piece_bytes) {
    const std::string_view first_bytes = file_.read(bytes_);
    if (const auto description = describe_foreign_file(first_bytes, expected)) {
        throw InputError(fmt::format("{}: {}", file_.name(), *description));
    }
    decoder_.decode(first_bytes, text_);
    if (first_bytes.size() < bytes_.size()) fill();
    if (buffered().substr(0, text_probe_bytes).find('\0') != std::string_view::npos) {
        throw InputError(fmt::format("{}: {}", file_.name(), describe_binary_file(expected)));
    }
}

bool TextStream::fill() {
    if (ended_) return false;
    text_.erase(0, start_);
    start_ = 0;
    const std::string_view piece = file_.read(bytes_);
    ended_ = piece.empty();
    if (ended_) {
        decoder_.finish(text_);
    } else {
        decoder_.decode(piece, text_);
    }
    return true;
}

std::optional<std::string_view> TextStream::next_line(char delimiter) {
    std::size_t end = buffered().find(delimiter);
    while (end == std::string_view::npos) {
        const std::size_t searched = buffered().size();
        if (searched > max_line_bytes) {
            throw InputError(fmt::format("{}: a line is longer than the limit of {} MiB", place(line_ + 1),
                                         max_line_bytes >> 20));
        }
        if (!fill()) break;
        end = buffered().find(delimiter, searched);
    }
    if (buffered().empty()) return std::nullopt;
    const std::string_view text = buffered().substr(0, end);
    consume(std::min(text.size() + 1, buffered().size()));
    ++line_;
    return text;
}

std::string TextStream::place(std::uint64_t line) const {
    return fmt::format("{}:{}", file_.name(), line);
}

void TextStream::refuse(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", place(line_), cause));
}

std::string TextStream::cure(std::string_view usual) const {
    if (!decoder_.guessed_code_page()) return std::string(usual);
    return fmt::format("if the file is in a code page such as Shift-JIS, save it as UTF-8; otherwise {}",
                       usual);
}

void TextStream::warn_of_guessed_code_page(ReadReport& report) const {
    if (!decoder_.guessed_code_page()) return;
    report.warn("text that is not UTF-8 is read as Windows-1252; if names look wrong, save the file as UTF-8",
                file_.name());
}

void TextStream::require_whole() const {
    if (file_.cut_short()) {
        throw InputError(fmt::format("{}: the gzip data is cut short; copy the file again", file_.name()));
    }
}

}  // namespace ionpilot
