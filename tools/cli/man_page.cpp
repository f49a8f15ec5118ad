#include "cli/man_page.h"

#include <string_view>

#include <fmt/format.h>

#include "cli/command_tree.h"
#include "run/version.h"

namespace ionpilot {
namespace {

constexpr std::string_view man_page_opening = R"roff(.nh
.ad l
.SH NAME
ionpilot \- real-time acquisition controller for LC-MS/MS proteomics
.SH SYNOPSIS
.B ionpilot
.I COMMAND
.RI [ OPTIONS ]
.br
.B ionpilot \-\-version
.SH DESCRIPTION
A mass spectrometer streams scans to ionpilot, which picks what to fragment next, identifies each MS2 spectrum, and
lets those identifications steer the run.
Recordings and a virtual instrument can take the spectrometer's place.
.PP
Data goes to standard output and messages to standard error.
Every command takes these options:
.TP
.BR \-h ", " \-\-help
Print its options and an example
.TP
.BR \-q ", " \-\-quiet
Log only warnings and errors, and draw no progress bar
.SH COMMANDS
)roff";

constexpr std::string_view man_page_closing = R"roff(.SH EXIT STATUS
.TP
.B 0
Done.
.TP
.B 1
Failed while running.
.TP
.B 2
Wrong usage or unusable input.
.SH ENVIRONMENT
.TP
.B XDG_CACHE_HOME
Peptide indexes are cached in its folder
.IR ionpilot .
The default is
.IR \(ti/.cache .
.TP
.B TMPDIR
Holds the scans of a file while they are put in time order, and the runs of a comparison that keeps none.
.SH FILES
These are under the prefix that ionpilot was installed to, which for the package is
.IR /usr .
.TP
.I share/doc/ionpilot/README.md
The first page of the manual.
.TP
.I share/ionpilot/schemas
The FlatBuffers schemas of the wire protocol and the journal.
.TP
.I lib/systemd/system/ionpilot@.service
Runs one daemon for each instrument.
)roff";

/// One line of text that roff prints as it is, so that a command can be copied from the page.
std::string roff_text(std::string_view text) {
    std::string escaped = "\\&";
    for (const char c : text) {
        switch (c) {
            case '\\':
                escaped += "\\e";
                break;
            case '-':
                escaped += "\\-";
                break;
            case '\'':
                escaped += "\\(aq";
                break;
            case '`':
                escaped += "\\(ga";
                break;
            case '~':
                escaped += "\\(ti";
                break;
            case '^':
                escaped += "\\(ha";
                break;
            case '\n':
                escaped += ' ';
                break;
            default:
                escaped += c;
        }
    }
    return escaped;
}

std::string roff_option(const CLI::Option& option) {
    std::string heading = "\\fI" + roff_text(option.get_name());
    if (option.nonpositional()) {
        heading = "\\fB" + roff_text(option.get_name(false, true));
        if (const std::vector<std::string> forms = value_forms(option); !forms.empty())
            heading += " \\fI" + roff_text(fmt::format("{}", fmt::join(forms, "|")));
    }
    return fmt::format(".TP\n{}\\fR\n{}\n", heading, roff_text(option_help(option)));
}

std::string roff_command(const CLI::App& command) {
    std::string text = fmt::format(".SS {} {}\n{}.\n", roff_text(full_command_name(command)),
                                   roff_text(usage_of(command)), roff_text(command.get_description()));
    for (const CLI::Option* option : visible_options(command)) {
        if (option->get_name() != "--help" && option->get_name() != "--quiet") text += roff_option(*option);
    }
    const std::vector<const CLI::App*> nested = subcommands_of(command);
    for (const CLI::App* below : nested) text += roff_command(*below);
    if (!nested.empty()) return text;
    text += ".PP\nExample:\n.RS 4\n.PD 0\n";
    for (const std::string& example : examples_of(command)) text += ".IP $ 2\n" + roff_text(example) + "\n";
    return text + ".PD\n.RE\n";
}

}  // namespace

std::string man_page(const CLI::App& program) {
    std::string page = fmt::format(".TH IONPILOT 1 \"\" \"{}\" \"User Commands\"\n{}",
                                   program_name_and_version(), man_page_opening);
    for (const CLI::App* command : subcommands_of(program)) page += roff_command(*command);
    return page += man_page_closing;
}

}  // namespace ionpilot
