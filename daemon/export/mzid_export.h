#pragma once

#include <ostream>
#include <string>

#include "export/export.h"

namespace ionpilot {

/// mzIdentML 1.1 of psms.tsv and proteins.tsv, decoys included. See ExportFormat::write.
std::string write_run_mzid(const ExportSource& source, std::ostream& stream);

}  // namespace ionpilot
