#pragma once

#include <filesystem>
#include <vector>

#include "journal/events.h"
#include "method/method.h"
#include "record/given_databases.h"

/// A method, and what it was run with, on their way into a journal and out again.
namespace ionpilot {

/// Its FASTA files, and then its libraries.
[[nodiscard]] std::vector<journal::FileIdentity> identify_databases(const Method& method);

/// Whether, given the same databases, they have the same index.
[[nodiscard]] bool index_alike(const Method& a, const Method& b);

[[nodiscard]] journal::Opening opening_of(const Method& method, const RunDescription& run,
                                          std::vector<journal::FileIdentity> databases);

/// It reads no file. `source` opens its messages. Throws InputError.
[[nodiscard]] Method method_of(const journal::Opening& opening, const std::string& source);

/// Points the method of a run at its FASTA files and libraries. Each is looked for by its content: among
/// those given, where it was, and in the run's folder. Throws InputError.
void find_databases(Method& method, const journal::Opening& opening, const std::filesystem::path& folder,
                    const GivenDatabases& given);

}  // namespace ionpilot
