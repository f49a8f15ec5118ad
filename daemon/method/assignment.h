#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ionpilot {

/// A TOML value, before any key has given it a meaning.
struct TomlValue {
    enum class Kind : std::uint8_t { text, number, flag, list, table, other };

    Kind kind = Kind::other;
    std::string text;  ///< For `Kind::text`.
    double number = 0;
    bool flag = false;
    std::vector<TomlValue> items;

    /// For a message: much as it was typed, and cut short if long.
    [[nodiscard]] std::string shown() const;
};

/// Where something was typed.
struct Origin {
    std::string place;      ///< "method.toml:14" or "--set dda.top_n=5".
    std::size_t order = 0;  ///< A file's lines come first, and then the overrides.
};

struct MethodFault {
    Origin origin;
    std::string message;
};

/// One `key = value`, or a table's header, whose value is of `Kind::table`.
struct Assignment {
    std::string key;  ///< With its table, as typed: "dda.top_n".
    TomlValue value;
    Origin origin;
};

/// The assignments of a TOML text in the order of their lines. A line that is not TOML adds a fault, and
/// where possible the others are still read.
[[nodiscard]] std::vector<Assignment> read_assignments(std::string text, std::string_view file,
                                                       std::vector<MethodFault>& faults);

/// What follows the `=` of an override. What is not TOML counts as a string, in a list too, because a shell
/// takes the quotes away.
[[nodiscard]] TomlValue read_override_value(std::string_view text);

}  // namespace ionpilot
