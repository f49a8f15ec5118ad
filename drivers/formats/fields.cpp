#include "formats/fields.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/names.h"

namespace ionpilot::fields {

std::string capitals(std::string_view text) {
    std::string result(text);
    std::ranges::transform(result, result.begin(), capital);
    return result;
}

bool equal_in_any_case(std::string_view a, std::string_view b) noexcept {
    return std::ranges::equal(a, b, {}, capital, capital);
}

std::string_view take_word(std::string_view& text) noexcept {
    text = trim(text);
    std::size_t length = 0;
    while (length < text.size() && !is_blank(text[length])) ++length;
    const std::string_view word = text.substr(0, length);
    text.remove_prefix(length);
    return word;
}

std::optional<double> take_number(std::string_view& text) noexcept {
    const char* start = text.data() + (text.starts_with('+') ? 1 : 0);
    double value = 0;
    const auto [end, error] = std::from_chars(start, text.data() + text.size(), value);
    if (error != std::errc{} || !std::isfinite(value)) return std::nullopt;
    text.remove_prefix(static_cast<std::size_t>(end - text.data()));
    return value;
}

std::optional<double> number(std::string_view text) noexcept {
    text = trim(text);
    const std::optional<double> value = take_number(text);
    return text.empty() ? value : std::nullopt;
}

std::optional<int> whole_number(std::string_view text, int least, int most) noexcept {
    const std::optional<double> value = number(text);
    if (!value || *value < least || *value > most || *value != std::floor(*value)) return std::nullopt;
    return static_cast<int>(*value);
}

}  // namespace ionpilot::fields
