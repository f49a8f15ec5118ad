#include "method/settings_file.h"

#include <algorithm>
#include <map>
#include <system_error>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "base/names.h"
#include "formats/read_report.h"
#include "formats/text.h"
#include "method/forms.h"
#include "method/wording.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

constexpr std::size_t max_settings_bytes = 64 << 10;

/// TOML itself refuses a repeated key, but not one that is repeated in another letter case.
void refuse_repeats(const std::vector<Assignment>& assignments, std::vector<MethodFault>& faults) {
    std::map<std::string, std::size_t> lines;
    for (const Assignment& each : assignments) {
        if (each.value.kind == TomlValue::Kind::table) continue;
        const auto [first, is_new] = lines.emplace(folded(each.key), each.origin.order);
        if (is_new) continue;
        faults.push_back({each.origin, fmt::format("{} is already set on line {}; remove one",
                                                   in_quotes(each.key), first->second)});
    }
}

/// Takes the `base` key out of the assignments, and gives the built-in that it names.
std::string take_base(std::vector<Assignment>& assignments, const std::vector<std::string_view>& built_ins,
                      std::vector<MethodFault>& faults) {
    std::string name(built_ins.front());
    const auto base =
        std::ranges::find(assignments, base_key, [](const Assignment& each) { return folded(each.key); });
    if (base == assignments.end()) return name;
    try {
        name = forms::one_of(built_ins).read(base->value);
    } catch (const InputError& error) {
        faults.push_back({base->origin, fmt::format("{}: {}", base_key, error.what())});
    }
    assignments.erase(base);
    return name;
}

}  // namespace

SettingsFile open_settings(std::string_view name_or_file, std::string_view kind,
                           const std::vector<std::string_view>& built_ins, std::vector<MethodFault>& faults) {
    const auto built_in = std::ranges::find(built_ins, folded(name_or_file), folded);
    if (built_in != built_ins.end()) return {std::string(*built_in)};

    const std::filesystem::path path(name_or_file);
    std::error_code unreadable;  // Reading the file then gives the cause.
    const std::filesystem::file_type type = std::filesystem::status(path, unreadable).type();
    if (type == std::filesystem::file_type::not_found || type == std::filesystem::file_type::directory) {
        const bool looks_like_file = path.has_extension() || path.has_parent_path();
        throw InputError(fmt::format("{} is neither a file nor a built-in {}; {}", in_quotes(name_or_file),
                                     kind,
                                     looks_like_file ? "check the path, or use " + alternatives(built_ins)
                                                     : suggestion(name_or_file, built_ins)));
    }
    ReadReport report;
    const std::string text = read_text_file(path, max_settings_bytes, &report);
    for (const std::string& message : report.messages()) spdlog::warn("{}", printable(message));
    std::vector<Assignment> assignments = read_assignments(text, name_or_file, faults);
    if (assignments.empty() && faults.empty()) {
        spdlog::warn("{} sets nothing, so the {} is {}", printable(name_or_file), kind,
                     in_quotes(built_ins.front()));
    }
    refuse_repeats(assignments, faults);
    std::string base = take_base(assignments, built_ins, faults);
    return {std::move(base), decode_text(path.stem().string()), std::move(assignments), path.parent_path()};
}

void apply_overrides(std::span<const std::string> overrides, MethodEditor& editor,
                     std::vector<MethodFault>& faults) {
    std::size_t order = first_override_order;
    for (const std::string_view text : overrides) {
        const Origin origin{fmt::format("--set {}", text), order++};
        const std::size_t equals = text.find('=');
        const bool has_value = equals != std::string_view::npos;
        const TomlValue value = read_override_value(has_value ? text.substr(equals + 1) : "");
        if (!has_value || value.kind == TomlValue::Kind::table) {
            faults.push_back({origin, "write table.key=value, as in dda.top_n=10"});
        } else {
            editor.apply({std::string(trim(text.substr(0, equals))), value, origin});
        }
    }
}

void throw_if_any(std::vector<MethodFault> faults) {
    constexpr std::size_t most_shown = 50;
    if (faults.empty()) return;
    std::ranges::stable_sort(faults, {}, [](const MethodFault& fault) { return fault.origin.order; });
    std::vector<std::string> lines;
    for (const MethodFault& fault : std::span(faults).first(std::min(faults.size(), most_shown))) {
        lines.push_back(printable(fmt::format("{}: {}", fault.origin.place, fault.message)));
    }
    if (faults.size() > most_shown) lines.push_back(fmt::format("and {} more", faults.size() - most_shown));
    throw InputError(fmt::format("{}", fmt::join(lines, "\n")));
}

std::string commented_toml(std::span<const MethodTable> tables) {
    std::string toml;
    for (const MethodTable& table : tables) {
        toml += table.name.empty() ? "\n" : fmt::format("\n# {}\n[{}]\n", table.help, table.name);
        for (const MethodKey& key : table.keys) {
            const std::string assignment = fmt::format("{} = {}", key.name, key.write());
            toml +=
                table.name.empty() ? assignment + "\n" : fmt::format("{:<36} # {}\n", assignment, key.help);
        }
    }
    return toml;
}

}  // namespace ionpilot
