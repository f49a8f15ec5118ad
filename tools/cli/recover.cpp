#include <memory>
#include <stdexcept>

#include <spdlog/spdlog.h>

#include "cli/command.h"
#include "cli/shared_flags.h"
#include "record/recovery.h"

namespace ionpilot {
namespace {

void recover(const RecordedRunFlags& flags) {
    const RunSummary summary = recover_run(flags.journal(), flags.databases());
    log_summary(summary);
    if (!summary.errors.empty()) throw std::runtime_error("some results could not be written");
    spdlog::info("  results in  {}", std::filesystem::absolute(flags.journal()).parent_path().string());
}

Action define_recover(CLI::App& arguments) {
    const auto flags = std::make_shared<RecordedRunFlags>();
    add_recorded_run_flags(arguments, *flags);
    return [flags] { recover(*flags); };
}

}  // namespace

Command recover_command() {
    return {"recover", "Rebuild a run's results from its journal, after a crash",
            "ionpilot recover runs/hela-01", define_recover};
}

}  // namespace ionpilot
