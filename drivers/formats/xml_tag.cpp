#include "formats/xml_tag.h"

#include <array>

namespace ionpilot {
namespace {

using CharacterSet = std::array<bool, 256>;

constexpr CharacterSet character_set(bool (*holds)(int)) {
    CharacterSet set{};
    for (int c = 0; c < 256; ++c) set[c] = holds(c);
    return set;
}

constexpr CharacterSet plain_name_characters =
    character_set([](int c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); });
constexpr CharacterSet plain_value_characters =
    character_set([](int c) { return c >= ' ' && c <= '~' && c != '"' && c != '<' && c != '&'; });

std::string_view take_run(std::string_view& text, const CharacterSet& set) noexcept {
    std::size_t length = 0;
    while (length < text.size() && set[static_cast<unsigned char>(text[length])]) ++length;
    const std::string_view run = text.substr(0, length);
    text.remove_prefix(length);
    return run;
}

bool take_mark(std::string_view& text, std::string_view mark) noexcept {
    if (!text.starts_with(mark)) return false;
    text.remove_prefix(mark.size());
    return true;
}

}  // namespace

std::size_t XmlTag::read_plain_element(std::string_view xml) {
    std::string_view rest = xml;
    if (!take_mark(rest, "<")) return 0;
    name = take_run(rest, plain_name_characters);
    if (name.empty()) return 0;
    attributes.clear();
    while (!take_mark(rest, "/>") && !take_mark(rest, " />")) {
        if (!take_mark(rest, " ")) return 0;
        const std::string_view key = take_run(rest, plain_name_characters);
        if (key.empty() || !take_mark(rest, "=\"")) return 0;
        attributes.push_back({key, take_run(rest, plain_value_characters)});
        if (!take_mark(rest, "\"")) return 0;
    }
    return xml.size() - rest.size();
}

}  // namespace ionpilot
