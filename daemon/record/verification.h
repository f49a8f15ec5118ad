#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "record/given_databases.h"

namespace ionpilot {

struct Verification {
    std::uint64_t scans = 0;
    std::uint64_t identifications = 0;
    std::uint64_t requests = 0;  ///< Confirmed.
    /// The first difference, or the first loss, past which nothing can be confirmed. Empty if all is well.
    std::string failure;
    std::vector<std::string> warnings;
};

/// Feeds a journal to a fresh controller and compares each decision. The FASTA files are needed only by
/// strategies that read the index; see find_databases. Throws InputError.
[[nodiscard]] Verification verify_journal(const std::filesystem::path& journal,
                                          const GivenDatabases& databases = {});

}  // namespace ionpilot
