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
    std::string_view example;  ///< Whole command lines, shown at the foot of its help.
    /// Declares the arguments, bound to values that the returned action keeps alive.
    Action (*define)(CLI::App& arguments);
};

/// In the order that the help lists them.
[[nodiscard]] std::vector<Command> all_commands();

}  // namespace ionpilot
