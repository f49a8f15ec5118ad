#include <algorithm>
#include <csignal>
#include <exception>
#include <iostream>
#include <map>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "cli/command.h"
#include "cli/command_tree.h"
#include "cli/completion.h"
#include "cli/man_page.h"
#include "output/printable.h"
#include "output/progress.h"
#include "run/version.h"

namespace ionpilot {
namespace {

enum ExitStatus { done = 0, failed = 1, unusable_input = 2 };

ExitStatus explain_usage(const CLI::App& app, const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) {
        app.exit(error);
        return done;
    }
    const CLI::App* chosen = &app;
    while (!chosen->get_subcommands().empty()) chosen = chosen->get_subcommands().front();
    std::cerr << fmt::format("{0}: {1}\nSee `{0} --help`.\n", full_command_name(*chosen), error.what());
    return unusable_input;
}

void add_quiet_flag(CLI::App& command, bool& quiet) {
    command.add_flag("-q,--quiet", quiet, "Log only warnings and errors, and draw no progress bar");
}

std::map<const CLI::App*, Action> add_commands(CLI::App& app, bool& quiet) {
    std::map<const CLI::App*, Action> actions;
    for (const Command& command : all_commands()) {
        CLI::App* arguments = app.add_subcommand(std::string(command.name), std::string(command.summary));
        add_quiet_flag(*arguments, quiet);
        actions[arguments] = command.define(*arguments);
        for (CLI::App* nested : arguments->get_subcommands({})) add_quiet_flag(*nested, quiet);
        set_examples(*arguments, command.example);
    }
    return actions;
}

ExitStatus run_command_line(int argc, char** argv) {
    CLI::App app{"A real-time acquisition controller for LC-MS/MS proteomics.", "ionpilot"};
    app.set_version_flag("--version", std::string(program_version()));
    app.require_subcommand(0, 1);
    app.footer("`ionpilot COMMAND --help` gives a command's options and an example.");
    set_help_layout(app);
    bool wants_man_page = false;
    bool parse_only = false;
    bool quiet = false;
    app.add_flag("--man-page", wants_man_page, "Print the man page, as roff");
    app.add_flag("--parse-only", parse_only, "Check the usage of the command that follows, and run nothing");
    const std::map<const CLI::App*, Action> actions = add_commands(app, quiet);

    // A line that is still being typed would not parse.
    if (argc > 1 && std::string_view(argv[1]) == "--complete") {
        std::cout << complete_words(app, std::vector<std::string>(argv + 2, argv + argc));
        return done;
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return explain_usage(app, error);
    }
    if (quiet) {
        spdlog::set_level(spdlog::level::warn);
    } else {
        enable_progress_bars();
    }

    if (wants_man_page) {
        std::cout << man_page(app);
    } else if (app.get_subcommands().empty()) {
        std::cerr << app.help();
        return unusable_input;
    } else if (!parse_only) {
        actions.at(app.get_subcommands().front())();
    }
    if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    return done;
}

/// Unlike a log line it has no prefix, so that an editor can follow a leading `file:line:`.
ExitStatus report_failure(std::string_view message, ExitStatus status) {
    do {
        const std::string_view line = message.substr(0, message.find('\n'));
        std::cerr << printable(line) << '\n';
        message.remove_prefix(std::min(line.size() + 1, message.size()));
    } while (!message.empty());
    return status;
}

}  // namespace
}  // namespace ionpilot

int main(int argc, char** argv) {
    using namespace ionpilot;
    try {
        // A limit on the size of files is then a write that fails, as on a full disk, and not the end of a
        // run.
        std::signal(SIGXFSZ, SIG_IGN);
        log_to_standard_error();
        return run_command_line(argc, argv);
    } catch (const InputError& error) {
        return report_failure(error.what(), unusable_input);
    } catch (const std::bad_alloc&) {
        return report_failure("out of memory", failed);
    } catch (const std::exception& error) {
        return report_failure(error.what(), failed);
    }
}
