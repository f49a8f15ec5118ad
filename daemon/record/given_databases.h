#pragma once

#include <filesystem>
#include <vector>

namespace ionpilot {

/// Where the user says that a recorded run's databases are now.
struct GivenDatabases {
    std::vector<std::filesystem::path> fasta_files;
    std::vector<std::filesystem::path> library_files;
};

}  // namespace ionpilot
