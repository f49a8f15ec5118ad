#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "identification/run_results.h"
#include "index/peptide_index.h"

namespace ionpilot {

/// Writes crosslinks.tsv and monolinks.tsv in `folder`, each whole or not at all. The index has linkable
/// peptides.
void write_link_tables(std::span<const LinkResult> links, const PeptideIndex& index,
                       std::span<const std::string> files, const std::filesystem::path& folder);

}  // namespace ionpilot
