#include "report/report.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <spdlog/spdlog.h>

#include "cli/command.h"
#include "cli/shared_flags.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

struct ReportFlags {
    std::string folder;
    std::vector<std::string> spectra;
    std::optional<double> around_minutes;
};

void run_report(const ReportFlags& flags) {
    ReportSettings settings{.spectra = {flags.spectra.begin(), flags.spectra.end()}, .thrifty = false};
    if (flags.around_minutes) settings.around_s = 60 * *flags.around_minutes;
    write_report(flags.folder, settings);
    spdlog::info("wrote {}", printable((std::filesystem::path(flags.folder) / report_file_name).string()));
}

Action define_report(CLI::App& arguments) {
    const auto flags = std::make_shared<ReportFlags>();
    arguments.add_option("DIR", flags->folder, "The folder of a run or a search")->type_name("")->required();
    add_spectra_flag(arguments, flags->spectra);
    arguments
        .add_option("--around", flags->around_minutes,
                    "Show every scan and ion within a minute of this time, and no others")
        ->type_name("MINUTES")
        ->check(CLI::Range(0.0, 1e6).description(""));
    return [flags] { run_report(*flags); };
}

}  // namespace

Command report_command() {
    return {"report", "Write a run's report.html again",
            "ionpilot report runs/hela-01\n"
            "ionpilot report runs/hela-01 --around 42.5",
            define_report};
}

}  // namespace ionpilot
