#include <string>
#include <string_view>

#include <fmt/format.h>

#include "method/built_in.h"
#include "method/keys.h"
#include "method/method.h"
#include "method/settings_file.h"

namespace ionpilot {
namespace {

std::string markdown_cell(std::string_view text) {
    std::string cell;
    for (const char c : text) cell += c == '|' ? "\\|" : std::string(1, c);
    return cell;
}

}  // namespace

std::string method_toml(const Method& method) {
    Method bound = method;
    return "# An ionpilot method. `ionpilot method keys` gives the limits of each key.\n" +
           commented_toml(tables_of(bound));
}

std::string method_key_reference() {
    Method defaults = *built_in_method(default_method_name);
    std::string reference;
    for (const MethodTable& table : tables_of(defaults)) {
        if (table.name.empty()) continue;
        reference +=
            fmt::format("{}### [{}]\n\n{}\n\n| key | default | takes | meaning |\n|---|---|---|---|\n",
                        reference.empty() ? "" : "\n", table.name, table.help);
        for (const MethodKey& key : table.keys) {
            reference += fmt::format("| `{}` | `{}` | {} | {} |\n", key.name, markdown_cell(key.write()),
                                     markdown_cell(key.accepts), markdown_cell(key.help));
        }
    }
    return reference;
}

}  // namespace ionpilot
