#pragma once

#include <optional>
#include <string_view>

#include "method/method.h"
#include "writers/psi_writer.h"

namespace ionpilot {

/// The ids by which the rest of an mzIdentML file refers to these.
inline constexpr std::string_view mzid_software_id = "ionpilot";
inline constexpr std::string_view mzid_search_protocol_id = "search_protocol";
inline constexpr std::string_view mzid_inference_protocol_id = "inference_protocol";

/// The <AnalysisProtocolCollection>. `automatic_tolerance` serves if the method names none for fragments.
void write_mzid_protocols(PsiWriter& xml, const Method& method, std::optional<Tolerance> automatic_tolerance);

/// Unimod's term for a Modification's name, or else that for an unknown modification.
void write_modification_term(PsiWriter& xml, std::string_view name);

}  // namespace ionpilot
