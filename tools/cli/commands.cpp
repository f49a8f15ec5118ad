#include <vector>

#include "cli/command.h"

namespace ionpilot {

// Each is defined in the file of its name, for example `Command serve_command()` in serve.cpp.
Command serve_command();
Command replay_command();
Command search_command();
Command compare_command();
Command fit_fragments_command();
Command simulate_command();
Command index_command();
Command inspect_command();
Command method_command();
Command conform_command();
Command profile_command();
Command ctl_command();
Command keygen_command();
Command verify_command();
Command recover_command();
Command export_command();
Command report_command();

std::vector<Command> all_commands() {
    return {serve_command(),    ctl_command(),     keygen_command(),  replay_command(),
            simulate_command(), compare_command(), profile_command(), search_command(),
            index_command(),    inspect_command(), verify_command(),  recover_command(),
            export_command(),   report_command(),  method_command(),  fit_fragments_command(),
            conform_command()};
}

}  // namespace ionpilot
