#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "chemistry/protein.h"
#include "formats/read_report.h"

namespace ionpilot {

inline constexpr std::size_t max_protein_residues = 1'000'000;
inline constexpr std::size_t max_database_residues = 2'000'000'000;

/// The proteins of FASTA or PEFF files, plain or gzipped, in the order given. Entries without a sequence
/// and exact repeats are left out and counted in `report`. Throws InputError.
[[nodiscard]] std::vector<Protein> read_fasta(std::span<const std::filesystem::path> paths,
                                              ReadReport& report);
[[nodiscard]] std::vector<Protein> read_fasta(std::span<const std::filesystem::path> paths);
[[nodiscard]] std::vector<Protein> read_fasta(const std::filesystem::path& path);

}  // namespace ionpilot
