#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include <CLI/App.hpp>

namespace ionpilot {

/// Does a command's work once its arguments are parsed. It fails by throwing: InputError gives exit
/// status 2 and anything else 1. Data goes to std::cout and messages go through spdlog.
using Action = std::function<void()>;

/// A subcommand. Each has a file of its own and a row in commands.cpp.
struct Command {
    std::string_view name;
    std::string_view summary;
    /// Whole command lines, for its help and the man page. A nested command needs one of its own among them.
    std::string_view example;
    /// Declares the arguments, bound to values that the returned action keeps alive. Their type names
    /// say how they are completed: see value_forms.
    Action (*define)(CLI::App& arguments);
};

/// In the order that the help lists them.
[[nodiscard]] std::vector<Command> all_commands();

}  // namespace ionpilot
