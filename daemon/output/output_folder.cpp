#include "output/output_folder.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <span>
#include <string>
#include <system_error>
#include <vector>

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/input_error.h"
#include "journal/journal_reader.h"
#include "record/journal_file.h"

namespace ionpilot {
namespace {

constexpr auto result_files = std::to_array<std::string_view>(
    {"summary.json", "requests.tsv", "psms.tsv", "peptides.tsv", "proteins.tsv", "reporters.tsv",
     "crosslinks.tsv", "monolinks.tsv", "timings.tsv", "report.html"});
constexpr auto other_run_files = std::to_array<std::string_view>(
    {"method.toml", journal::file_name, "truth.tsv", "truth_channels.tsv", "simulation.toml"});

std::vector<std::string_view> run_files() {
    std::vector<std::string_view> names(result_files.begin(), result_files.end());
    names.insert(names.end(), other_run_files.begin(), other_run_files.end());
    return names;
}

std::optional<std::string_view> first_held(const std::filesystem::path& folder,
                                           std::span<const std::string_view> names) {
    const auto held = std::ranges::find_if(
        names, [&](std::string_view name) { return std::filesystem::exists(folder / name); });
    return held == names.end() ? std::nullopt : std::optional(*held);
}

constexpr std::size_t max_folder_name_bytes = 100;

std::string safe_folder_name(std::string_view run_name) {
    std::string name;
    for (const char c : run_name.substr(0, max_folder_name_bytes)) {
        const bool plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
        // A leading dot would hide the folder or name its parent, and a leading dash reads as a flag.
        if (plain || !name.empty()) name += plain || c == '-' || c == '.' ? c : '_';
    }
    return name.empty() ? "run" : name;
}

}  // namespace

void check_output_folder(const std::filesystem::path& folder, bool force) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (!error && access(folder.c_str(), W_OK | X_OK) != 0) error.assign(errno, std::generic_category());
    if (error) {
        throw InputError(
            fmt::format("{}: cannot write results there ({}); give --out a folder you can write in",
                        folder.string(), error.message()));
    }
    if (force) return;
    if (const std::optional<std::string_view> held = first_held(folder, run_files())) {
        throw InputError(
            fmt::format("{} already holds a run ({}); choose another --out, or replace it with --force",
                        folder.string(), *held));
    }
}

void check_not_replaced(const std::filesystem::path& input, const std::filesystem::path& folder) {
    for (const std::string_view name : run_files()) {
        if (std::error_code absent; std::filesystem::equivalent(input, folder / name, absent))
            throw InputError(
                fmt::format("{}: the results would replace it; choose another --out", input.string()));
    }
}

bool holds_a_run(const std::filesystem::path& folder) {
    return first_held(folder, run_files()).has_value();
}

void remove_run_files(const std::filesystem::path& folder) {
    if (is_being_written(folder / journal::file_name))
        throw InputError(fmt::format("another run is being written in {}", folder.string()));
    for (const std::string_view name : run_files()) std::filesystem::remove(folder / name);
}

std::optional<std::filesystem::path> set_results_aside(const std::filesystem::path& folder) {
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        const std::string meant = entry.path().stem().stem();
        if (entry.path().extension() == ".partial" &&
            std::ranges::find(result_files, meant) != result_files.end())
            std::filesystem::remove(entry);
    }
    if (!first_held(folder, result_files)) return std::nullopt;
    std::filesystem::path aside = create_run_folder(folder, "earlier-results");
    for (const std::string_view name : result_files) {
        if (std::filesystem::exists(folder / name)) std::filesystem::rename(folder / name, aside / name);
    }
    return aside;
}

std::filesystem::path create_run_folder(const std::filesystem::path& parent, std::string_view run_name) {
    std::filesystem::create_directories(parent);
    const std::string name = safe_folder_name(run_name);
    for (int attempt = 1;; ++attempt) {
        std::filesystem::path folder = parent / (attempt == 1 ? name : fmt::format("{}-{}", name, attempt));
        // mkdir fails on whatever is there already, a symbolic link included.
        if (mkdir(folder.c_str(), 0777) == 0) return folder;
        if (errno != EEXIST) {
            throw std::system_error(errno, std::generic_category(), "cannot create " + folder.string());
        }
    }
}

}  // namespace ionpilot
