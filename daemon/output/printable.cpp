#include "output/printable.h"

#include <algorithm>
#include <array>
#include <cstddef>

namespace ionpilot {
namespace {

/// A row of the Unicode Standard's table of well-formed UTF-8. Later bytes always lie in 80..BF.
struct Utf8Form {
    unsigned char first_low, first_high, second_low, second_high;
    std::size_t length;
};

constexpr std::array<Utf8Form, 8> utf8_forms{{
    {0xC2, 0xDF, 0x80, 0xBF, 2},
    {0xE0, 0xE0, 0xA0, 0xBF, 3},
    {0xE1, 0xEC, 0x80, 0xBF, 3},
    {0xED, 0xED, 0x80, 0x9F, 3},
    {0xEE, 0xEF, 0x80, 0xBF, 3},
    {0xF0, 0xF0, 0x90, 0xBF, 4},
    {0xF1, 0xF3, 0x80, 0xBF, 4},
    {0xF4, 0xF4, 0x80, 0x8F, 4},
}};

bool byte_within(char byte, unsigned char low, unsigned char high) {
    return low <= static_cast<unsigned char>(byte) && static_cast<unsigned char>(byte) <= high;
}

/// The character that `text` opens with; empty if that is not UTF-8.
std::string_view first_character(std::string_view text) {
    if (byte_within(text[0], 0, 0x7F)) return text.substr(0, 1);
    for (const Utf8Form& form : utf8_forms) {
        if (text.size() < form.length || !byte_within(text[0], form.first_low, form.first_high)) continue;
        const std::string_view character = text.substr(0, form.length);
        const auto continues = [](char byte) { return byte_within(byte, 0x80, 0xBF); };
        if (byte_within(text[1], form.second_low, form.second_high) &&
            std::all_of(character.begin() + 2, character.end(), continues)) {
            return character;
        }
    }
    return {};
}

bool is_control(std::string_view character) {
    if (character.size() == 1) return !byte_within(character[0], 0x20, 0x7E);
    if (character == "\u2028" || character == "\u2029") return true;  // Some readers end a line at these.
    return character[0] == '\xC2' && byte_within(character[1], 0x80, 0x9F);
}

}  // namespace

std::string printable(std::string_view text) {
    std::string result;
    result.reserve(text.size());
    while (!text.empty()) {
        const std::string_view character = first_character(text);
        if (character.empty()) {
            result += "\uFFFD";
        } else {
            result += is_control(character) ? " " : character;
        }
        text.remove_prefix(std::max<std::size_t>(character.size(), 1));
    }
    return result;
}

}  // namespace ionpilot
