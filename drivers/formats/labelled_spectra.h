#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "chemistry/modification.h"
#include "formats/recorded_scan.h"

namespace ionpilot {

/// An MS2 spectrum whose peptide is known.
struct LabelledSpectrum {
    RecordedScan scan;  ///< Has a precursor with a charge.
    std::string proforma;
    std::vector<Modification> modifications;  ///< Those that `proforma` names.
};

/// Reads an MGF file whose spectra give their peptides in ProForma as `SEQ=`, or by title in a PEPREC file
/// beside it that has the same stem. Throws InputError for a spectrum without a peptide or a charge.
[[nodiscard]] std::vector<LabelledSpectrum> read_labelled_spectra(const std::filesystem::path& mgf);

}  // namespace ionpilot
