#pragma once

#include "scoring/likelihood.h"
#include "search/match_features.h"
#include "search/search_settings.h"

namespace ionpilot {

/// A matched ion with less gain is about as likely to be chance.
inline constexpr float well_supported = 1;

/// Fills in the features that a peptide's ions decide: the classic scores, coverage and mass error.
void add_ion_features(const Annotation& annotation, Features& features) noexcept;

/// The mean signed error of the well-supported ions, in the spectrum as it was calibrated.
[[nodiscard]] float mean_fragment_error_ppm(const Annotation& annotation) noexcept;

/// The feature that picks a spectrum's best peptide.
[[nodiscard]] Feature ranking_feature(RankingScore score) noexcept;

}  // namespace ionpilot
