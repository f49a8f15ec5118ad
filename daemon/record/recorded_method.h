#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "journal/events.h"
#include "method/method.h"

/// A method, and what it was run with, on their way into a journal and out again.
namespace ionpilot {

[[nodiscard]] std::vector<journal::FileIdentity> identify_files(std::span<const std::filesystem::path> paths);
[[nodiscard]] bool have_equal_content(std::span<const journal::FileIdentity> a,
                                      std::span<const journal::FileIdentity> b);

[[nodiscard]] journal::Opening opening_of(const Method& method, const RunDescription& run,
                                          std::vector<journal::FileIdentity> fasta_files);

/// It reads no file. `source` opens its messages. Throws InputError.
[[nodiscard]] Method method_of(const journal::Opening& opening, const std::string& source);

/// The run's FASTA files: those given, if any; else each where it was, or in the run's folder.
/// Throws InputError unless they hold what they held then.
[[nodiscard]] std::vector<std::filesystem::path> find_fasta_files(
    const journal::Opening& opening, const std::filesystem::path& folder,
    std::span<const std::filesystem::path> given);

}  // namespace ionpilot
