#pragma once

#include <ostream>
#include <string>

#include "export/export.h"

namespace ionpilot {

/// Writes an mzSpecLib library of the matches that choose_library_matches gives.
/// Those whose peaks are not found are left out with a warning. Throws InputError if that leaves none.
std::string write_run_library(const ExportSource& source, std::ostream& stream);

}  // namespace ionpilot
