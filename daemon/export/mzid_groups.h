#pragma once

#include <cstdint>
#include <filesystem>

#include "export/mzid_sequences.h"

namespace ionpilot {

/// The contents of the <ProteinDetectionList>, from a proteins.tsv. Proteins without a peptide within the
/// threshold among `sequences` are left out. Returns the number of groups. Throws InputError.
std::uint64_t write_mzid_groups(PsiWriter& xml, const std::filesystem::path& table,
                                const MzidSequences& sequences, double fdr_threshold);

}  // namespace ionpilot
