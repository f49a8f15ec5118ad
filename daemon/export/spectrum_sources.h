#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "export/export.h"
#include "export/matched_spectra.h"
#include "writers/psi_writer.h"

namespace ionpilot {

/// A `file` of psms.tsv, as an export of matches refers to it.
struct MatchedFile {
    std::string file;
    std::string location;  ///< The file in which the spectra's names are to be looked up.
    CvTerm id_format;
    std::optional<Tolerance> widest_automatic_tolerance;  ///< Empty without its spectra.
};

/// Names every spectrum as the mzML and MGF exports do. Where the spectra are not at hand, the table's ids
/// have to serve. Throws InputError if a file that was given holds none of its matches.
std::vector<MatchedFile> name_matched_spectra(const ExportSource& source, std::span<MatchedSpectrum> spectra);

/// The format of a file of spectra, by its name.
[[nodiscard]] CvTerm spectrum_file_term(std::string_view file);

}  // namespace ionpilot
