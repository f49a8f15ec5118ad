#include "formats/text.h"

#include <algorithm>
#include <array>
#include <cstring>

#include <fmt/format.h>

#include "base/input_error.h"
#include "formats/text_stream.h"

namespace ionpilot {
namespace {

constexpr char32_t replacement_character = 0xFFFD;
constexpr char32_t byte_order_mark = 0xFEFF;
constexpr std::string_view utf8_byte_order_mark = "\xEF\xBB\xBF";
constexpr std::size_t longest_character_bytes = 4;

/// Bytes 0x80 to 0x9F. Above them, Windows-1252 agrees with Unicode.
constexpr std::array<char16_t, 32> windows_1252 = {
    0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};

void append_utf8(char32_t code, std::string& text) {
    constexpr std::array<char32_t, 4> lead_bits = {0x00, 0xC0, 0xE0, 0xF0};
    int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(lead_bits[following] | code >> (6 * following));
    while (following-- > 0) text += static_cast<char>(0x80 | (code >> (6 * following) & 0x3F));
}

std::size_t ascii_prefix_length(std::string_view bytes) {
    std::size_t length = 0;
    for (std::array<std::uint64_t, 4> words{}; length + sizeof words <= bytes.size();
         length += sizeof words) {
        std::memcpy(words.data(), bytes.data() + length, sizeof words);
        if (((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080) != 0) break;
    }
    while (length < bytes.size() && static_cast<unsigned char>(bytes[length]) < 0x80) ++length;
    return length;
}

/// Of the multi-byte character that starts `bytes`; 0 when it is not well-formed UTF-8.
std::size_t utf8_character_length(std::string_view bytes) {
    const auto lead = static_cast<unsigned char>(bytes[0]);
    const std::size_t length = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
    if (length == 0 || length > bytes.size()) return 0;
    char32_t code = lead & (0x7FU >> length);
    for (const char byte : bytes.substr(1, length - 1)) {
        if ((byte & 0xC0) != 0x80) return 0;
        code = code << 6 | (byte & 0x3F);
    }
    const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
    const bool reserved = (code >= 0xD800 && code < 0xE000) || code > 0x10FFFF;
    return overlong || reserved ? 0 : length;
}

/// Both converters return the bytes that have to wait for the next piece.
std::string_view convert_bytes(std::string_view bytes, bool last, std::string& text, bool& guessed) {
    while (true) {
        const std::size_t plain = ascii_prefix_length(bytes);
        text += bytes.substr(0, plain);
        bytes.remove_prefix(plain);
        if (bytes.empty() || (!last && bytes.size() < longest_character_bytes)) return bytes;

        if (const std::size_t length = utf8_character_length(bytes); length > 0) {
            if (!bytes.starts_with(utf8_byte_order_mark)) text += bytes.substr(0, length);
            bytes.remove_prefix(length);
        } else {
            const auto byte = static_cast<unsigned char>(bytes[0]);
            append_utf8(byte < 0xA0 ? windows_1252[byte - 0x80] : byte, text);
            guessed = true;
            bytes.remove_prefix(1);
        }
    }
}

std::string_view convert_utf16(std::string_view bytes, bool big_endian, bool last, std::string& text) {
    const auto unit = [&](std::size_t at) -> char32_t {
        const auto first = static_cast<unsigned char>(bytes[at]);
        const auto second = static_cast<unsigned char>(bytes[at + 1]);
        return big_endian ? first << 8 | second : second << 8 | first;
    };
    while (bytes.size() >= (last ? 2 : longest_character_bytes)) {
        char32_t code = unit(0);
        if ((code & 0xFC00) == 0xD800 && bytes.size() >= 4 && (unit(2) & 0xFC00) == 0xDC00) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (unit(2) & 0x3FF));
            bytes.remove_prefix(2);
        } else if ((code & 0xF800) == 0xD800) {
            code = replacement_character;
        }
        if (code != byte_order_mark) append_utf8(code, text);
        bytes.remove_prefix(2);
    }
    return bytes;
}

}  // namespace

void TextDecoder::decode(std::string_view bytes, std::string& text) {
    convert(bytes, false, text);
}

void TextDecoder::finish(std::string& text) {
    convert({}, true, text);
}

void TextDecoder::convert(std::string_view bytes, bool last, std::string& text) {
    if (!held_.empty()) bytes = held_.append(bytes);
    if (encoding_ == Encoding::undecided && (last || bytes.size() >= 2)) encoding_ = encoding_of(bytes);

    const std::size_t start = text.size();
    if (encoding_ == Encoding::bytes) {
        bytes = convert_bytes(bytes, last, text, guessed_code_page_);
    } else if (encoding_ != Encoding::undecided) {
        bytes = convert_utf16(bytes, encoding_ == Encoding::utf16_big, last, text);
    }
    held_ = std::string(bytes);
    unify_line_ends(text, start);
}

TextDecoder::Encoding TextDecoder::encoding_of(std::string_view start) noexcept {
    if (start.size() < 2) return Encoding::bytes;
    if (start.starts_with("\xFF\xFE") || start[1] == '\0') return Encoding::utf16_little;
    if (start.starts_with("\xFE\xFF") || start[0] == '\0') return Encoding::utf16_big;
    return Encoding::bytes;
}

void TextDecoder::unify_line_ends(std::string& text, std::size_t from) {
    std::size_t kept = from;
    while (from < text.size()) {
        if (after_carriage_return_ && text[from] == '\n') ++from;
        const std::size_t end = std::min(text.find('\r', from), text.size());
        if (kept != from) std::memmove(&text[kept], &text[from], end - from);
        kept += end - from;
        after_carriage_return_ = end < text.size();
        if (after_carriage_return_) text[kept++] = '\n';
        from = end + 1;
    }
    text.resize(kept);
}

std::string decode_text(std::string_view bytes) {
    TextDecoder decoder;
    std::string text;
    decoder.decode(bytes, text);
    decoder.finish(text);
    return text;
}

std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes, ReadReport* report) {
    TextStream stream(path, Expected::other_text);
    do {
        if (stream.buffered().size() > max_bytes) {
            throw InputError(fmt::format("{}: longer than the limit of {} bytes; is this the right file?",
                                         path.string(), max_bytes));
        }
    } while (stream.fill());
    stream.require_whole();
    if (report != nullptr) stream.warn_of_guessed_code_page(*report);
    return std::string(stream.buffered());
}

}  // namespace ionpilot
