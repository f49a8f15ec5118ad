#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace ionpilot {

/// As a TOML string, with quotes, backslashes and control characters escaped.
[[nodiscard]] std::string in_quotes(std::string_view text);

/// In lower case and with `_` for `-` and for blanks, which is how names in a method are compared.
[[nodiscard]] std::string folded(std::string_view name);

/// Each in quotes, as `"a", "b" or "c"`.
[[nodiscard]] std::string alternatives(std::span<const std::string_view> words);

/// The word that `typed` is most likely a slip for, if any is near enough.
[[nodiscard]] std::optional<std::string_view> likely_meant(std::string_view typed,
                                                           std::span<const std::string_view> words);

/// `did you mean "a"?` if there is a likely word, and otherwise `use "a", "b" or "c"`.
[[nodiscard]] std::string suggestion(std::string_view typed, std::span<const std::string_view> words);

}  // namespace ionpilot
