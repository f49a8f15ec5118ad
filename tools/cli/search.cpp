#include <filesystem>
#include <memory>
#include <span>
#include <system_error>
#include <vector>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "cli/command.h"
#include "cli/shared_flags.h"
#include "formats/spectrum_reader.h"
#include "identification/loaded_index.h"
#include "identification/offline_search.h"
#include "method/method.h"
#include "output/output_folder.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

struct SearchFlags {
    std::vector<std::string> spectra;
    MethodFlags method;
    OutputFlags output;
};

/// Finds a slip in the last name before the index is built and the other files are searched.
void check_spectrum_files(std::span<const std::filesystem::path> files) {
    for (std::size_t i = 0; i < files.size(); ++i) {
        const std::string name = printable(files[i].string());
        std::error_code ignored;
        // Opening a pipe would use it up.
        if (!std::filesystem::is_other(files[i], ignored)) SpectrumReader{files[i]};
        for (const std::filesystem::path& earlier : files.first(i)) {
            if (std::filesystem::equivalent(earlier, files[i], ignored))
                throw InputError(fmt::format("{}: given twice, which would count its spectra twice", name));
            if (earlier.filename() == files[i].filename())
                spdlog::warn(
                    "{}: the `file` column will not tell it from {}, so there can be no mzIdentML export",
                    name, printable(earlier.string()));
        }
    }
}

void run_search(const SearchFlags& flags) {
    const Method method = load_method(flags.method);
    if (!method.identifies())
        throw InputError("there is nothing to search against; give --fasta FILE or --library FILE");
    const std::vector<std::filesystem::path> files(flags.spectra.begin(), flags.spectra.end());
    check_spectrum_files(files);
    for (const std::filesystem::path& file : files) check_not_replaced(file, flags.output.folder);
    check_output_folder(flags.output.folder, flags.output.force);

    const LoadedIndex loaded(method);
    if (const std::size_t decoys = loaded.index().supplied_decoy_count(); decoys > 0)
        spdlog::info("set aside {} decoy proteins of the FASTA; the search makes its own decoys", decoys);
    log_summary(search_offline(files, loaded.index(), method, flags.output.folder));
    spdlog::info("results are in {}", printable(flags.output.folder));
}

Action define_search(CLI::App& arguments) {
    const auto flags = std::make_shared<SearchFlags>();
    arguments.add_option("SPECTRA", flags->spectra, "mzML, mzXML, MGF or .ms2 files, plain or gzip")
        ->type_name("")
        ->required();
    add_output_flags(arguments, flags->output)->required();
    add_method_flags(arguments, flags->method);
    add_threads_flag(arguments, flags->method);
    return [flags] { run_search(*flags); };
}

}  // namespace

Command search_command() {
    return {"search", "Identify the spectra in files, with one FDR over them all",
            "ionpilot search a.mzML b.mzML --fasta human.fasta.gz --out results", define_search};
}

}  // namespace ionpilot
