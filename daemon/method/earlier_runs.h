#pragma once

#include <cstddef>
#include <filesystem>

#include "method/method.h"

namespace ionpilot {

inline constexpr std::size_t max_earlier_runs = 64;

/// Fills the adaptive strategy's known peptides from the psms.tsv of each of the method's earlier runs, at
/// the method's own FDR threshold. Throws InputError, and then leaves them alone.
void read_known_peptides(Method& method);

/// Adds a finished run to those, in place of the oldest if there are too many. Throws likewise.
void carry_over(const std::filesystem::path& folder, Method& method);

}  // namespace ionpilot
