#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "method/forms.h"
#include "method/keys.h"

/// Binding a key to its field.
namespace ionpilot::forms {

template <typename T>
MethodKey key(std::string_view name, T& field, const Form<T>& form, std::string_view help) {
    return {name, help, form.accepts, [&field, form](const TomlValue& value) { field = form.read(value); },
            [&field, form] { return form.write(field); }};
}

/// For a number whose field is not a double.
template <typename T>
    requires(!std::is_same_v<T, double>)
MethodKey key(std::string_view name, T& field, const Form<double>& form, std::string_view help) {
    return key(name, field, as<T>(form), help);
}

/// For an interval that is held in two fields.
template <typename T>
MethodKey key(std::string_view name, T& low, T& high, const Form<T>& end, std::string_view help) {
    const Form<std::tuple<T, T>> form = interval(end);
    return {name, help, form.accepts,
            [&low, &high, form](const TomlValue& value) { std::tie(low, high) = form.read(value); },
            [&low, &high, form] {
                return form.write({low, high});
            }};
}

inline Form<int> integer(int low, int high) {
    return as<int>(whole(low, high));
}

inline Form<std::filesystem::path> file_path() {
    const Form<std::string> string = text("a path");
    return {string.accepts, string.read,
            [](const std::filesystem::path& path) { return in_quotes(path.string()); }};
}

}  // namespace ionpilot::forms
