#include <string>

#include <CLI/CLI.hpp>

#include "run/version.h"

int main(int argc, char** argv) {
    CLI::App app{"A real-time acquisition controller for LC-MS/MS proteomics.", "ionpilot"};
    app.set_version_flag("--version", std::string(ionpilot::program_version()));
    CLI11_PARSE(app, argc, argv);
}
