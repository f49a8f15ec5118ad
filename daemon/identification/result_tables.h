#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "identification/run_results.h"
#include "index/peptide_index.h"

namespace ionpilot {

/// Writes psms.tsv, peptides.tsv and proteins.tsv in `folder`, each whole or not at all.
/// `files` gives the name for each Psm::file.
void write_result_tables(const RunResults& results, const PeptideIndex& index,
                         std::span<const std::string> files, const std::filesystem::path& folder);

}  // namespace ionpilot
