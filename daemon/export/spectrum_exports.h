#pragma once

#include <ostream>
#include <string>

#include "export/export.h"

/// A run's spectra, with corrected precursors. See ExportFormat::write.
namespace ionpilot {

/// Every scan of one file.
std::string write_run_mzml(const ExportSource& source, std::ostream& stream);

/// The MS2 scans that have a precursor and peaks, centroided.
std::string write_run_mgf(const ExportSource& source, std::ostream& stream);

}  // namespace ionpilot
