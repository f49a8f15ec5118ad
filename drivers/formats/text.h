#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "formats/read_report.h"

namespace ionpilot {

/// Turns text as editors save it into UTF-8 with LF line ends and no byte-order mark. UTF-16 is told by its
/// mark or by its zero bytes, and a byte that is not UTF-8 is taken as Windows-1252.
class TextDecoder {
public:
    /// Appends to `text`. Pieces may split a character or a CRLF anywhere.
    void decode(std::string_view bytes, std::string& text);
    /// Appends whatever was held back for the next piece.
    void finish(std::string& text);

    /// Whether any byte so far was taken as Windows-1252, which is a guess.
    [[nodiscard]] bool guessed_code_page() const noexcept { return guessed_code_page_; }

private:
    enum class Encoding : std::uint8_t { undecided, bytes, utf16_little, utf16_big };

    [[nodiscard]] static Encoding encoding_of(std::string_view start) noexcept;
    void convert(std::string_view bytes, bool last, std::string& text);
    void unify_line_ends(std::string& text, std::size_t from);

    Encoding encoding_ = Encoding::undecided;
    std::string held_;
    bool after_carriage_return_ = false;
    bool guessed_code_page_ = false;
};

[[nodiscard]] std::string decode_text(std::string_view bytes);

/// A small file, decoded. Throws InputError when it cannot be read, is not text or exceeds `max_bytes`.
/// A guessed code page is a warning in `report`, if there is one.
[[nodiscard]] std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes,
                                         ReadReport* report = nullptr);

}  // namespace ionpilot
