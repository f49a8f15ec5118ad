#include "export/exported_run.h"

#include <fstream>
#include <set>

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "formats/text.h"
#include "journal/journal_reader.h"
#include "output/printable.h"
#include "output/tsv_reader.h"

namespace ionpilot {

std::string SpectrumFile::name() const {
    return printable(path.filename().string());
}

std::vector<SpectrumFile> spectrum_files(const ExportSource& source) {
    const std::filesystem::path recorded = source.folder / journal::file_name;
    if (source.spectra.empty() && std::filesystem::exists(recorded)) return {{recorded, true}};
    std::vector<SpectrumFile> files;
    files.reserve(source.spectra.size());
    for (const std::filesystem::path& path : source.spectra) {
        std::error_code ignored;
        files.push_back({path, std::filesystem::equivalent(path, recorded, ignored)});
    }
    return files;
}

std::vector<SpectrumFile> required_spectrum_files(const ExportSource& source) {
    std::vector<SpectrumFile> files = spectrum_files(source);
    if (files.empty()) {
        throw InputError(fmt::format(
            "{}: has no {}, and so no spectra; give the file that was searched or replayed with --spectra",
            source.folder.string(), journal::file_name));
    }
    return files;
}

std::optional<Method> exported_method(const std::filesystem::path& folder) {
    constexpr std::size_t max_method_bytes = 1 << 20;
    if (const std::filesystem::path path = folder / journal::file_name; std::filesystem::exists(path)) {
        const journal::JournalReader reader(path);
        if (reader.opening()) return parse_method(reader.opening()->method_toml, reader.name() + ", method");
    }
    const std::filesystem::path path = folder / "method.toml";
    if (!std::filesystem::exists(path)) return std::nullopt;
    return parse_method(read_text_file(path, max_method_bytes), path.string());
}

std::filesystem::path required_psm_table(const std::filesystem::path& folder) {
    std::filesystem::path table = folder / "psms.tsv";
    if (std::filesystem::exists(table)) return table;
    const std::filesystem::path recorded = folder / journal::file_name;
    std::string cure = "give the folder of a run or a search that identified peptides";
    if (std::filesystem::exists(recorded)) {
        const std::optional<Method> method = exported_method(folder);
        cure = method && !method->identifies()
                   ? fmt::format(
                         "the run had no FASTA file or library, so give {} to `ionpilot search` and export "
                         "that search",
                         recorded.string())
                   : "if the run has ended or crashed, `ionpilot recover` makes it from the journal";
    }
    throw InputError(fmt::format("{}: is missing; {}", table.string(), cure));
}

std::optional<std::string> repeated_file_name(const std::filesystem::path& folder) {
    const auto summary = nlohmann::json::parse(std::ifstream(folder / "summary.json"), nullptr, false);
    const nlohmann::json::json_pointer searched("/run/file");
    if (!summary.contains(searched) || !summary[searched].is_string()) return std::nullopt;
    std::set<std::string_view> names;
    for (const std::string_view name : items_of(summary[searched].get_ref<const std::string&>()))
        if (!names.insert(name).second) return printable(name);
    return std::nullopt;
}

void warn_of_unexported_links(const std::filesystem::path& folder, std::string_view format) {
    if (std::filesystem::exists(folder / "crosslinks.tsv"))
        spdlog::warn(
            "{} has no place for cross-links or mono-links; they are in crosslinks.tsv and monolinks.tsv",
            format);
}

std::string run_stem(std::string_view file) {
    if (file.ends_with(".gz")) file.remove_suffix(3);
    const std::string stem = std::filesystem::path(file).stem();
    return stem.empty() ? "run" : stem;
}

std::string count_of(std::uint64_t count, std::string_view one, std::string_view many) {
    return fmt::format("{} {}", count, count == 1 ? one : many);
}

}  // namespace ionpilot
