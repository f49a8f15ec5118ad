#pragma once

#include <filesystem>
#include <optional>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ionpilot {

/// The run or search that is exported.
struct ExportSource {
    std::filesystem::path folder;
    std::vector<std::filesystem::path> spectra;  ///< The files that were searched; empty to use the journal.
    std::optional<double> max_q_value;           ///< Takes every match within it, and no other.
    std::vector<std::filesystem::path> fasta_files;  ///< Where the method's are now; empty to look for them.
};

struct ExportFormat {
    std::string_view name;
    /// Returns what it wrote, as "12 spectra". Throws InputError.
    std::string (*write)(const ExportSource& source, std::ostream& stream);
    bool takes_max_q_value = false;
};

[[nodiscard]] std::span<const ExportFormat> export_formats() noexcept;

/// Writes `file` whole or not at all, and returns what it holds. Throws InputError, also if the file exists
/// and `force` is not set.
std::string export_run(const ExportSource& source, std::string_view format, const std::filesystem::path& file,
                       bool force);

}  // namespace ionpilot
