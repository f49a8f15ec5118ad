#pragma once

#include <optional>
#include <string>

#include "base/scan.h"
#include "writers/psi_writer.h"

namespace ionpilot {

/// Where a fragment scan's ions came from. An id is that of an earlier spectrum, or empty.
struct ScanOrigin {
    std::string survey_id;
    std::optional<Precursor>
        recorded;  ///< The first precursor as the instrument stated it, if it was replaced.
    // The MS2 scan behind a later stage.
    std::string parent_id;
    Activation parent_activation = Activation::unknown;
    float parent_energy = 0;
};

/// A spectrum's <precursorList>, if it has precursors. As ProteoWizard does, it puts the last stage first and
/// marks each with an "ms level".
void write_precursor_list(PsiWriter& xml, const ScanHeader& header, const ScanOrigin& origin);

}  // namespace ionpilot
