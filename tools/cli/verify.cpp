#include <filesystem>
#include <iostream>
#include <memory>
#include <stdexcept>

#include <spdlog/spdlog.h>

#include "cli/command.h"
#include "cli/shared_flags.h"
#include "output/printable.h"
#include "record/verification.h"

namespace ionpilot {
namespace {

void verify(const RecordedRunFlags& flags) {
    const std::string journal = flags.journal();
    const Verification result = verify_journal(journal, flags.databases());
    for (const std::string& warning : result.warnings) spdlog::warn("{}: {}", journal, printable(warning));
    std::cout << fmt::format("confirmed {} requests, from {} scans and {} identifications\n", result.requests,
                             result.scans, result.identifications);
    if (!result.failure.empty()) throw std::runtime_error(fmt::format("{}: {}", journal, result.failure));
}

Action define_verify(CLI::App& arguments) {
    const auto flags = std::make_shared<RecordedRunFlags>();
    add_recorded_run_flags(arguments, *flags);
    return [flags] { verify(*flags); };
}

}  // namespace

Command verify_command() {
    return {"verify", "Rerun a run's journal and confirm every request", "ionpilot verify runs/hela-01",
            define_verify};
}

}  // namespace ionpilot
