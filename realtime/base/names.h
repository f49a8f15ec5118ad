#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace ionpilot {

/// The letters and digits of a name in lower case, so that "Lys-C" and "lysc" compare equal.
[[nodiscard]] inline std::string name_key(std::string_view name) {
    std::string key;
    for (const char c : name) {
        if (c >= 'A' && c <= 'Z') key += static_cast<char>(c - 'A' + 'a');
        if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) key += c;
    }
    return key;
}

[[nodiscard]] constexpr std::string_view without_blanks_around(std::string_view text) noexcept {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

}  // namespace ionpilot
