#include <algorithm>

#include "base/input_error.h"
#include "formats/text.h"
#include "fuzz/harness.h"
#include "method/assignment.h"
#include "method/built_in.h"
#include "method/method.h"

namespace ionpilot::fuzz {
namespace {

Seeds method_seeds() {
    Seeds seeds{
        "description = \"a\\t\\\"b\\\"\"\n[DDA]\r\nTop_N = 5\r\n[exclusion]\nduration = '0.5 "
        "min'\ntolerance = '10 ppm'\n",
        "[search]\nenzyme = '[KR]|{P}'\nvariable_mods = ['Oxidation@M', '+42.01@Protein N-term']\n"};
    // A seed for each table, since short inputs run faster.
    const std::string whole = method_toml(*built_in_method(default_method_name));
    for (std::size_t at = 0; (at = whole.find("\n[", at + 1)) != std::string::npos;) {
        seeds.push_back(whole.substr(at, whole.find("\n[", at + 1) - at));
    }
    for (const std::string_view name : built_in_method_names())
        seeds.push_back("base = '" + std::string(name) + "'\n");
    return seeds;
}

/// A method names other files, and a made-up one must not lead out of its own folder.
bool leads_elsewhere(const TomlValue& value) {
    const std::size_t slash = value.text.find('/');
    return (slash != std::string::npos && slash == value.text.find_first_not_of(" \t\n\v\f\r")) ||
           value.text.find("..") != std::string::npos || std::ranges::any_of(value.items, leads_elsewhere);
}

void load_and_write_method(std::string_view input) {
    std::vector<MethodFault> faults;
    if (std::ranges::any_of(read_assignments(decode_text(input), "input", faults), leads_elsewhere,
                            &Assignment::value))
        return;
    const std::string written = method_toml(load_method(as_file(input).string()));
    try {
        require(method_toml(load_method(as_file(written).string())) == written,
                "a method changes when it is written and loaded");
    } catch (const InputError& error) {
        require(false, error.what());
    }
}

const Target method_target("method", method_seeds, load_and_write_method);

}  // namespace
}  // namespace ionpilot::fuzz
