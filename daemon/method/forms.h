#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <vector>

#include <fmt/format.h>

#include "acquisition/setting_names.h"
#include "base/input_error.h"
#include "base/units.h"
#include "method/assignment.h"
#include "method/wording.h"

/// The forms that a key's value can take. Each knows how to describe, check and write such a value.
namespace ionpilot::forms {

template <typename T>
struct Form {
    std::string accepts;                         ///< Completes "expected ...".
    std::function<T(const TomlValue&)> read;     ///< Throws InputError with the cause and the cure.
    std::function<std::string(const T&)> write;  ///< TOML that `read` turns into an equal value.
};

/// Throws the InputError for a value that is not what `accepts` describes.
[[noreturn]] void reject(const TomlValue& value, std::string_view accepts);

[[nodiscard]] Form<bool> flag();
[[nodiscard]] Form<std::string> text(std::string_view accepts = "text");
[[nodiscard]] Form<std::string> one_of(const std::vector<std::string_view>& words);
[[nodiscard]] Form<double> whole(double low, double high);
[[nodiscard]] Form<double> real(double low, double high);

// Quantities. Limits and results are in the unit that names the function.
[[nodiscard]] Form<double> seconds(double low, double high);
[[nodiscard]] Form<double> milliseconds(double low, double high);
[[nodiscard]] Form<double> thomson(double low, double high);
[[nodiscard]] Form<double> dalton(double low, double high);
[[nodiscard]] Form<double> ppm(double low, double high);
[[nodiscard]] Form<double> volts(double low, double high);
[[nodiscard]] Form<double> bytes(double low, double high);
[[nodiscard]] Form<Tolerance> tolerance(double most_ppm, double most_dalton);
[[nodiscard]] Form<MzRange> mz_range();

/// For a float, the double with the same shortest spelling, so that 0.1F is written as 0.1.
[[nodiscard]] double widened(float value);

/// A numeric form for a field of another numeric type.
template <typename T>
[[nodiscard]] Form<T> as(const Form<double>& form) {
    return {form.accepts, [form](const TomlValue& value) { return static_cast<T>(form.read(value)); },
            [form](const T& value) {
                if constexpr (std::is_same_v<T, float>) return form.write(widened(value));
                return form.write(static_cast<double>(value));
            }};
}

template <typename Enum, std::size_t Count>
[[nodiscard]] Form<Enum> choice(const std::array<Spelling<Enum>, Count>& spellings) {
    std::vector<std::string_view> words(Count);
    std::ranges::transform(spellings, words.begin(), &Spelling<Enum>::word);
    const Form<std::string> word = one_of(words);
    return {word.accepts,
            [=](const TomlValue& value) {
                return std::ranges::find(spellings, word.read(value), &Spelling<Enum>::word)->value;
            },
            [=](const Enum& value) { return in_quotes(spell(value, spellings)); }};
}

/// For a type with `parse` and `text`.
template <typename T>
[[nodiscard]] Form<T> parsed(std::string_view accepts) {
    const Form<std::string> string = text(accepts);
    return {string.accepts, [string](const TomlValue& value) { return T::parse(string.read(value)); },
            [](const T& value) { return in_quotes(value.text()); }};
}

/// Also takes a word, such as "auto", which stands for `meaning`.
template <typename T>
[[nodiscard]] Form<T> or_word(const Form<T>& form, std::string_view word, const T& meaning = {}) {
    return {fmt::format("{}, or {}", form.accepts, in_quotes(word)),
            [=](const TomlValue& value) {
                if (folded(value.text) == word) return meaning;
                try {
                    return form.read(value);
                } catch (const InputError& error) {
                    throw InputError(fmt::format("{} ({} is also allowed)", error.what(), in_quotes(word)));
                }
            },
            [=](const T& value) { return value == meaning ? in_quotes(word) : form.write(value); }};
}

/// A value, or a word that stands for none.
template <typename T>
[[nodiscard]] Form<std::optional<T>> maybe(const Form<T>& form, std::string_view word) {
    return or_word<std::optional<T>>(
        {form.accepts, form.read, [form](const std::optional<T>& value) { return form.write(*value); }},
        word);
}

/// From `fewest` to `most` different items. A lone item needs no brackets.
template <typename List, typename T>
[[nodiscard]] Form<List> list_as(const Form<T>& item, std::size_t fewest, std::size_t most) {
    const std::string accepts = fmt::format("a list of {} to {}, each {}", fewest, most, item.accepts);
    return {accepts,
            [=](const TomlValue& value) {
                const bool is_list = value.kind == TomlValue::Kind::list;
                const std::span<const TomlValue> items = is_list ? value.items : std::span(&value, 1);
                if (items.size() < fewest || items.size() > most) reject(value, accepts);
                List list;
                for (const TomlValue& each : items) {
                    list.push_back(item.read(each));
                    if (std::ranges::count(list, list.back()) > 1) {
                        throw InputError(fmt::format("{} is listed twice; remove one", each.shown()));
                    }
                }
                return list;
            },
            [item](const List& list) {
                std::vector<std::string> parts(list.size());
                std::ranges::transform(list, parts.begin(), item.write);
                return fmt::format("[{}]", fmt::join(parts, ", "));
            }};
}

template <typename T>
[[nodiscard]] Form<std::vector<T>> list(const Form<T>& item, std::size_t fewest, std::size_t most) {
    return list_as<std::vector<T>>(item, fewest, most);
}

/// [low, high], which may be equal.
template <typename T>
[[nodiscard]] Form<std::tuple<T, T>> interval(const Form<T>& end) {
    const std::string accepts = fmt::format("[low, high], each {}", end.accepts);
    const auto write = [end](const std::tuple<T, T>& ends) {
        return fmt::format("[{}, {}]", end.write(std::get<0>(ends)), end.write(std::get<1>(ends)));
    };
    return {accepts,
            [=](const TomlValue& value) {
                if (value.items.size() != 2) reject(value, accepts);
                const T low = end.read(value.items[0]);
                const T high = end.read(value.items[1]);
                if (high < low) {
                    throw InputError(
                        fmt::format("{} runs backwards; write {}", value.shown(), write({high, low})));
                }
                return std::tuple{low, high};
            },
            write};
}

}  // namespace ionpilot::forms
