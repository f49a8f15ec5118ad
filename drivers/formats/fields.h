#pragma once

#include <optional>
#include <string>
#include <string_view>

/// Taking lines of text apart, the same way in every locale.
namespace ionpilot::fields {

[[nodiscard]] constexpr bool is_digit(char c) noexcept {
    return c >= '0' && c <= '9';
}

[[nodiscard]] constexpr char capital(char c) noexcept {
    return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
}

[[nodiscard]] constexpr bool contains(std::string_view text, std::string_view part) noexcept {
    return text.find(part) != std::string_view::npos;
}

[[nodiscard]] std::string capitals(std::string_view text);
[[nodiscard]] bool equal_in_any_case(std::string_view a, std::string_view b) noexcept;

/// Removes the first word from `text` and returns it; empty when there is none.
std::string_view take_word(std::string_view& text) noexcept;

/// Removes a finite number from the very start of `text`, if one is there.
std::optional<double> take_number(std::string_view& text) noexcept;

/// A finite number with nothing but blanks around it.
[[nodiscard]] std::optional<double> number(std::string_view text) noexcept;

/// A number such as "2" or "2.0" that is whole and lies in a closed range.
[[nodiscard]] std::optional<int> whole_number(std::string_view text, int least, int most) noexcept;

}  // namespace ionpilot::fields
