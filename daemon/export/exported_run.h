#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "export/export.h"
#include "method/method.h"

/// What the exports read of a run's folder, beside its matches and its spectra.
namespace ionpilot {

struct SpectrumFile {
    std::filesystem::path path;
    bool is_own_journal = false;

    /// Its base name, as the tables write it.
    [[nodiscard]] std::string name() const;
    /// Whether the matches with this `file` in psms.tsv are to its spectra.
    [[nodiscard]] bool holds(std::string_view file) const { return is_own_journal || file == name(); }
};

/// The files that the user gave, else the run's journal, else none.
[[nodiscard]] std::vector<SpectrumFile> spectrum_files(const ExportSource& source);
/// The same, but throws InputError if there is none.
[[nodiscard]] std::vector<SpectrumFile> required_spectrum_files(const ExportSource& source);

/// From the journal, else from method.toml. Empty if the folder has neither. Throws InputError.
[[nodiscard]] std::optional<Method> exported_method(const std::filesystem::path& folder);

/// The path of psms.tsv. Throws InputError, saying how to get one, if there is none.
[[nodiscard]] std::filesystem::path required_psm_table(const std::filesystem::path& folder);

/// A name that several of the searched files have, if any. Their matches cannot be told apart.
[[nodiscard]] std::optional<std::string> repeated_file_name(const std::filesystem::path& folder);

/// Warns of the matches in the folder that `format` has no place for.
void warn_of_unexported_links(const std::filesystem::path& folder, std::string_view format);

/// "a" of "a.mzML.gz".
[[nodiscard]] std::string run_stem(std::string_view file);

/// "1 spectrum" or "2 spectra".
[[nodiscard]] std::string count_of(std::uint64_t count, std::string_view one, std::string_view many);

}  // namespace ionpilot
