#pragma once

#include <string>
#include <string_view>

namespace ionpilot {

/// Someone else's text, made safe for one line of a table, a log or a terminal: a control character
/// (tab and newline included) becomes a space, and a byte that is not UTF-8 becomes U+FFFD.
[[nodiscard]] std::string printable(std::string_view text);

}  // namespace ionpilot
