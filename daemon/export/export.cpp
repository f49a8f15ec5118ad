#include "export/export.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "export/exported_run.h"
#include "export/library_export.h"
#include "export/mzid_export.h"
#include "export/pin_export.h"
#include "export/spectrum_exports.h"
#include "journal/journal_reader.h"
#include "output/atomic_file.h"

namespace ionpilot {
namespace {

constexpr std::array all_export_formats{
    ExportFormat{"mzml", write_run_mzml},
    ExportFormat{"mzid", write_run_mzid, true},
    ExportFormat{"pin", write_run_pin},
    ExportFormat{"mgf", write_run_mgf},
    ExportFormat{"library", write_run_library, true},
};

void check_export_file(const std::filesystem::path& file, bool force) {
    namespace fs = std::filesystem;
    if (!file.has_filename() || (fs::exists(file) && !fs::is_regular_file(file)))
        throw InputError(fmt::format(R"("{}" is not a file; give --to the name of one)", file.string()));
    if (fs::exists(file) && !force)
        throw InputError(
            fmt::format("{} exists; give another name, or --force to replace it", file.string()));
    if (const fs::path folder = fs::absolute(file).parent_path(); !fs::is_directory(folder))
        throw InputError(fmt::format("{}: there is no such folder; create it first", folder.string()));
}

/// Not even --force costs a run what it is exported from.
void check_not_an_input(const ExportSource& source, const std::filesystem::path& file) {
    if (!std::filesystem::exists(file)) return;
    std::vector<std::filesystem::path> inputs = source.spectra;
    const Method method = exported_method(source.folder).value_or(Method{});
    for (const auto* databases : {&method.fasta_files, &method.library_files}) {
        for (const std::filesystem::path& database : *databases)
            inputs.insert(inputs.end(), {database, source.folder / database.filename()});
    }
    inputs.insert(inputs.end(), source.fasta_files.begin(), source.fasta_files.end());
    for (const std::string_view name :
         {journal::file_name, {"method.toml"}, {"summary.json"}, {"psms.tsv"}, {"proteins.tsv"}})
        inputs.push_back(source.folder / name);
    for (const std::filesystem::path& input : inputs) {
        if (std::error_code ignored; std::filesystem::equivalent(input, file, ignored))
            throw InputError(
                fmt::format("{} is what the export reads; give --to another name", file.string()));
    }
}

}  // namespace

std::span<const ExportFormat> export_formats() noexcept {
    return all_export_formats;
}

std::string export_run(const ExportSource& source, std::string_view format, const std::filesystem::path& file,
                       bool force) {
    const auto* const chosen = std::ranges::find(all_export_formats, format, &ExportFormat::name);
    if (chosen == all_export_formats.end())
        throw InputError(fmt::format(R"(there is no format "{}")", format));
    if (!std::filesystem::is_directory(source.folder))
        throw InputError(
            fmt::format("{}: is not a folder; give that of a run or a search", source.folder.string()));
    if (source.max_q_value && !chosen->takes_max_q_value)
        throw InputError(
            fmt::format("--format {} is not filtered by q-value; leave out --max-q-value", format));
    check_not_an_input(source, file);
    check_export_file(file, force);
    if (file.extension() == ".gz")
        spdlog::warn("an export is not compressed, whatever its name; gzip it afterwards");
    AtomicFile output(file);
    output.remove_if_interrupted();
    std::string contents = chosen->write(source, output.stream());
    output.commit();
    return contents;
}

}  // namespace ionpilot
