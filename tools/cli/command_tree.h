#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <CLI/App.hpp>

/// What the help, the man page and the completion read from the commands' definitions.
namespace ionpilot {

/// Those directly below `command`.
[[nodiscard]] std::vector<const CLI::App*> subcommands_of(const CLI::App& command);

/// Flags and positional arguments, less the hidden ones.
[[nodiscard]] std::vector<const CLI::Option*> visible_options(const CLI::App& command);

/// As it is typed: "ionpilot method show".
[[nodiscard]] std::string full_command_name(const CLI::App& command);

/// What an option takes, one entry for each side of a `|`, and none for a plain flag. Capitals stand for a
/// kind of value, such as FILE, and anything else for itself.
[[nodiscard]] std::vector<std::string> value_forms(const CLI::Option& option);

/// Its description, with its default and the options that it needs or excludes.
[[nodiscard]] std::string option_help(const CLI::Option& option);

/// What follows the command's name in its usage: "SPECTRA... --out DIR [OPTIONS]".
[[nodiscard]] std::string usage_of(const CLI::App& command);

/// Shows the lines of `example` at the foot of the help, and gives each nested command those that call it.
void set_examples(CLI::App& command, std::string_view example);
[[nodiscard]] std::vector<std::string> examples_of(const CLI::App& command);

/// Lays out --help with the above, for `program` and the commands that are added to it afterwards.
void set_help_layout(CLI::App& program);

}  // namespace ionpilot
