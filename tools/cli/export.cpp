#include "export/export.h"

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

struct ExportFlags {
    std::string folder;
    std::string format;
    std::string file;
    std::vector<std::string> spectra;
    std::vector<std::string> fasta_files;
    std::optional<double> max_q_value;
    bool force = false;
};

Action define_export(CLI::App& arguments) {
    const auto flags = std::make_shared<ExportFlags>();
    std::vector<std::string> formats;
    for (const ExportFormat& format : export_formats()) formats.emplace_back(format.name);
    arguments.add_option("DIR", flags->folder, "The folder of a run or a search")->type_name("")->required();
    arguments.add_option("--format", flags->format, "What to write")
        ->type_name("FORMAT")
        ->transform(CLI::IsMember(formats, CLI::ignore_case))
        ->required();
    arguments.add_option("--to", flags->file, "The file to write")->type_name("FILE")->required();
    add_spectra_flag(arguments, flags->spectra);
    arguments
        .add_option("--fasta", flags->fasta_files,
                    "For mzid: a FASTA file of the run, if it has moved; may be repeated")
        ->type_name("FILE")
        ->allow_extra_args(false);
    arguments
        .add_option("--max-q-value", flags->max_q_value,
                    "Take the matches within it (default: all for mzid, the sure ones for a library)")
        ->type_name("Q")
        ->check(CLI::Range(0.0, 1.0).description(""));
    arguments.add_flag("--force", flags->force, "Replace the file if it exists");
    return [flags] {
        const ExportSource source{flags->folder,
                                  {flags->spectra.begin(), flags->spectra.end()},
                                  flags->max_q_value,
                                  {flags->fasta_files.begin(), flags->fasta_files.end()}};
        const std::string contents = export_run(source, flags->format, flags->file, flags->force);
        spdlog::info("wrote {} to {}", contents, printable(flags->file));
    };
}

}  // namespace

Command export_command() {
    return {"export", "Write a run as mzML, mzIdentML, PIN, MGF or a spectral library",
            "ionpilot export runs/hela-01 --format mzml --to hela-01.mzML", define_export};
}

}  // namespace ionpilot
