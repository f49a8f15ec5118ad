#include "method/assignment.h"

#include <algorithm>
#include <optional>

#include <fmt/format.h>
#include <toml++/toml.h>

#include "base/input_error.h"
#include "base/names.h"
#include "method/wording.h"

namespace ionpilot {
namespace {

constexpr std::ptrdiff_t max_dots = 2000;

TomlValue value_of(const toml::node& node) {
    using enum TomlValue::Kind;
    if (const auto* string = node.as_string()) return {.kind = text, .text = string->get()};
    if (const auto* boolean = node.as_boolean()) return {.kind = flag, .flag = boolean->get()};
    if (const auto* real = node.as_floating_point()) return {.kind = number, .number = real->get()};
    if (const auto* whole = node.as_integer())
        return {.kind = number, .number = static_cast<double>(whole->get())};
    if (node.is_table()) return {.kind = table};
    if (!node.is_array()) return {};
    TomlValue value{.kind = list};
    for (const toml::node& item : *node.as_array()) value.items.push_back(value_of(item));
    return value;
}

Origin origin_in(std::string_view file, std::size_t line) {
    return {fmt::format("{}:{}", file, line), line};
}

void flatten(const toml::table& table, const std::string& prefix, std::string_view file,
             std::vector<Assignment>& assignments) {
    for (const auto& [key, node] : table) {
        const std::string name = prefix + std::string(key.str());
        assignments.push_back({name, value_of(node), origin_in(file, key.source().begin.line)});
        if (node.is_table() && prefix.empty()) flatten(*node.as_table(), name + ".", file, assignments);
    }
}

/// Lines count from 1. Past the end of the text, the result is empty.
std::string_view line_of(std::string_view text, std::size_t line) {
    for (; line > 1 && !text.empty(); --line)
        text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
    return text.substr(0, text.find('\n'));
}

/// The right side of `key = value`, less any comment.
std::optional<std::string_view> typed_value(std::string_view line) {
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos || line.find('#') < equals) return std::nullopt;
    line.remove_prefix(equals + 1);
    return trim(line.substr(0, line.find('#')));
}

bool has_any(std::string_view text, std::string_view characters) {
    return text.find_first_of(characters) != std::string_view::npos;
}

std::string syntax_cure(std::string_view line, std::string_view cause) {
    for (const std::string_view curly : {"\u201c", "\u201d", "\u201e", "\u2018", "\u2019"}) {
        if (line.find(curly) != std::string_view::npos)
            return "use straight quotes (\") in place of curly ones";
    }
    if (cause.find("redefine") != std::string_view::npos) return "give each key and each table once";
    const std::optional<std::string_view> value = typed_value(line);
    if (!value) return "a line holds `[table]`, `key = value` or `# a comment`";
    if (value->empty()) return "give the key a value, or remove the line";
    if (has_any(*value, "\\")) return "put a path with backslashes in single quotes";
    if (*value == "True" || *value == "False") return "write true and false in lower case";
    if (has_any(*value, "\"'[")) return "check the quotes, commas and brackets";
    if (value->find_first_not_of("0123456789,. ") == std::string_view::npos) {
        return "write a decimal as 0.5 and a list as [2, 3]";
    }
    return fmt::format("text and quantities need quotes, as {}", in_quotes(*value));
}

/// toml++ recurses once for each part of a dotted key, so thousands of parts would overflow the stack.
bool has_too_many_dots(std::string_view text) {
    return std::ranges::count(text, '.') > max_dots;
}

bool is_whole_assignment(std::string_view line) {
    const std::optional<std::string_view> value = typed_value(line);
    return value && std::ranges::count(*value, '[') == std::ranges::count(*value, ']');
}

/// Changes `text` so that the next parse gets further than the one that gave `error`.
void get_past(const toml::parse_error& error, std::string& text, std::string_view file,
              std::vector<MethodFault>& faults, bool& cut_short) {
    constexpr std::string_view no_break_space = "\u00a0";
    const std::size_t number = error.source().begin.line;
    const std::string_view line = line_of(text, number);
    const auto start = static_cast<std::size_t>(line.data() - text.data());
    if (const std::size_t at = line.find(no_break_space); at != std::string_view::npos) {
        text.replace(start + at, no_break_space.size(), " ");
        return;
    }
    if (!cut_short) {
        faults.push_back({origin_in(file, number),
                          fmt::format("not valid TOML; {} ({})", syntax_cure(line, error.description()),
                                      error.description())});
    }
    // After a broken header or list, nothing below can be trusted to mean what it seems to.
    cut_short = cut_short || !is_whole_assignment(line);
    text.erase(cut_short && start > 0 ? start - 1 : start, cut_short ? std::string::npos : line.size());
}

}  // namespace

std::string TomlValue::shown() const {
    constexpr std::size_t most_bytes = 60;
    constexpr std::size_t most_items = 8;
    switch (kind) {
        case Kind::text:
            return text.size() <= most_bytes ? in_quotes(text) : "a long text";
        case Kind::number:
            return fmt::format("{}", number);
        case Kind::flag:
            return flag ? "true" : "false";
        case Kind::table:
            return "a table";
        case Kind::other:
            return "a date or a time";
        case Kind::list:
            break;
    }
    if (items.size() > most_items) return fmt::format("a list of {}", items.size());
    std::vector<std::string> parts(items.size());
    std::ranges::transform(items, parts.begin(), &TomlValue::shown);
    return fmt::format("[{}]", fmt::join(parts, ", "));
}

std::vector<Assignment> read_assignments(std::string text, std::string_view file,
                                         std::vector<MethodFault>& faults) {
    constexpr int most_attempts = 1000;
    if (has_too_many_dots(text)) {
        throw InputError(fmt::format("{}: over {} dots, so this is not a method file", file, max_dots));
    }
    std::vector<Assignment> assignments;
    bool cut_short = false;
    for (int attempt = 1;; ++attempt) {
        try {
            flatten(toml::parse(text), "", file, assignments);
            break;
        } catch (const toml::parse_error& error) {
            if (attempt == most_attempts) {
                faults.push_back(
                    {origin_in(file, error.source().begin.line), "too much is not TOML to read on"});
                break;
            }
            get_past(error, text, file, faults, cut_short);
        }
    }
    std::ranges::stable_sort(assignments, {}, [](const Assignment& each) { return each.origin.order; });
    return assignments;
}

TomlValue read_override_value(std::string_view text) {
    text = trim(text);
    if (has_too_many_dots(text)) return {.kind = TomlValue::Kind::text, .text = std::string(text)};
    try {
        const toml::table table = toml::parse(fmt::format("value = {}", text));
        if (table.size() == 1) return value_of(*table.get("value"));
    } catch (const toml::parse_error&) {
        // So it is a bare word or quantity, or a list of them.
    }
    if (!text.starts_with('[') || !text.ends_with(']') || has_any(text.substr(1), "[")) {
        return {.kind = TomlValue::Kind::text, .text = std::string(text)};
    }
    TomlValue list{.kind = TomlValue::Kind::list};
    for (text.remove_prefix(1); !text.empty();) {
        const std::size_t end = std::min(text.find(','), text.size() - 1);
        list.items.push_back(read_override_value(text.substr(0, end)));
        text.remove_prefix(end + 1);
    }
    return list;
}

}  // namespace ionpilot
