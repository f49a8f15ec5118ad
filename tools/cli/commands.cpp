#include <vector>

#include "cli/command.h"

namespace ionpilot {

// Each is defined in the file of its name, for example `Command serve_command()` in serve.cpp.

std::vector<Command> all_commands() {
    return {};
}

}  // namespace ionpilot
