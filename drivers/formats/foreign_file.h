#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace ionpilot {

/// What a file was given as, which decides the cure for a wrong one: only spectra come from a converter.
enum class Expected : std::uint8_t { spectra, other_text };

/// What a file that starts with these bytes is and what to do about it, when it is of a kind that people
/// mistake for our input: a vendor's raw file, an archive, a document or a failed download.
[[nodiscard]] std::optional<std::string> describe_foreign_file(std::string_view first_bytes,
                                                               Expected expected);

/// The same for a binary file of no known kind.
[[nodiscard]] std::string describe_binary_file(Expected expected);

/// The same for a folder given in place of a file, which is how some vendors store a run.
[[nodiscard]] std::string describe_folder(const std::filesystem::path& folder, Expected expected);

}  // namespace ionpilot
