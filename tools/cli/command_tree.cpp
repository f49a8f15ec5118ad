#include "cli/command_tree.h"

#include <algorithm>
#include <memory>
#include <set>

#include <CLI/Formatter.hpp>
#include <fmt/format.h>

namespace ionpilot {
namespace {

constexpr std::string_view example_heading = "Example:";
constexpr std::string_view example_indent = "  ";

std::string sorted_option_names(const std::set<CLI::Option*>& options) {
    std::set<std::string> names;
    for (const CLI::Option* option : options) names.insert(option->get_name());
    return fmt::format("{}", fmt::join(names, ", "));
}

std::string value_after_flag(const CLI::Option& option) {
    const std::vector<std::string> forms = value_forms(option);
    return forms.empty() || !option.nonpositional() ? "" : fmt::format(" {}", fmt::join(forms, "|"));
}

class HelpLayout : public CLI::Formatter {
public:
    std::string make_usage(const CLI::App* command, std::string /*name*/) const override {
        return fmt::format("Usage: {} {}\n", full_command_name(*command), usage_of(*command));
    }
    std::string make_option_opts(const CLI::Option* option) const override {
        return value_after_flag(*option);
    }
    std::string make_option_desc(const CLI::Option* option) const override { return option_help(*option); }
};

}  // namespace

std::vector<const CLI::App*> subcommands_of(const CLI::App& command) {
    return command.get_subcommands([](const CLI::App* below) { return !below->get_group().empty(); });
}

std::vector<const CLI::Option*> visible_options(const CLI::App& command) {
    return command.get_options([](const CLI::Option* option) { return !option->get_group().empty(); });
}

std::string full_command_name(const CLI::App& command) {
    const CLI::App* parent = command.get_parent();
    return parent == nullptr ? command.get_name() : full_command_name(*parent) + " " + command.get_name();
}

std::vector<std::string> value_forms(const CLI::Option& option) {
    if (option.get_items_expected_max() == 0) return {};
    // CLI11 appends what each check says of itself, as in "FORMAT:{mzml,mgf}".
    const std::string type = option.get_type_name();
    if (const std::size_t open = type.find('{'); open != std::string::npos)
        return CLI::detail::split(type.substr(open + 1, type.find('}') - open - 1), ',');
    const std::string name = type.substr(0, type.find(':'));
    if (name.empty() || name == "TEXT") return {option.nonpositional() ? "TEXT" : option.get_name()};
    return CLI::detail::split(name, '|');
}

std::string option_help(const CLI::Option& option) {
    std::string help = option.get_description();
    if (!option.get_default_str().empty() && option.get_items_expected_max() > 0)
        help += fmt::format(" (default: {})", option.get_default_str());
    if (!option.get_needs().empty()) help += "; needs " + sorted_option_names(option.get_needs());
    if (!option.get_excludes().empty()) help += "; not with " + sorted_option_names(option.get_excludes());
    return help;
}

std::string usage_of(const CLI::App& command) {
    if (!subcommands_of(command).empty()) return "COMMAND [OPTIONS]";
    std::string positionals;
    std::string required_flags;
    for (const CLI::Option* option : visible_options(command)) {
        if (!option->nonpositional()) {
            const std::string name = option->get_name() + (option->get_items_expected_max() > 1 ? "..." : "");
            positionals += option->get_required() ? name + " " : "[" + name + "] ";
        } else if (option->get_required()) {
            required_flags += option->get_name() + value_after_flag(*option) + " ";
        }
    }
    return positionals + required_flags + "[OPTIONS]";
}

void set_examples(CLI::App& command, std::string_view example) {
    const bool is_nested = command.get_parent()->get_parent() != nullptr;
    std::string footer(example_heading);
    for (const std::string& line : CLI::detail::split(std::string(example), '\n')) {
        if (!is_nested || (line + " ").starts_with(full_command_name(command) + " "))
            footer += fmt::format("\n{}{}", example_indent, line);
    }
    command.footer(footer);
    for (CLI::App* nested : command.get_subcommands({})) set_examples(*nested, example);
}

std::vector<std::string> examples_of(const CLI::App& command) {
    std::vector<std::string> examples;
    for (const std::string& line : CLI::detail::split(command.get_footer(), '\n')) {
        if (line.starts_with(example_indent)) examples.push_back(line.substr(example_indent.size()));
    }
    return examples;
}

void set_help_layout(CLI::App& program) {
    program.formatter(std::make_shared<HelpLayout>());
    program.get_formatter()->column_width(34);
}

}  // namespace ionpilot
