#pragma once

#include <ostream>
#include <string>

#include "export/export.h"

namespace ionpilot {

/// Percolator's input: the matches of psms.tsv and their features, with one decoy for each target. See
/// ExportFormat::write.
std::string write_run_pin(const ExportSource& source, std::ostream& stream);

}  // namespace ionpilot
