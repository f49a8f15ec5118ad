#include "export/export.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "base/input_error.h"
#include "export/library_export.h"
#include "output/atomic_file.h"

namespace ionpilot {
namespace {

constexpr std::array all_export_formats{ExportFormat{"library", write_run_library}};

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
    check_export_file(file, force);
    AtomicFile output(file);
    std::string contents = chosen->write(source, output.stream());
    output.commit();
    return contents;
}

}  // namespace ionpilot
