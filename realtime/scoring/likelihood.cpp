#include "scoring/likelihood.h"

#include <algorithm>
#include <utility>

namespace ionpilot {

Annotation Annotator::annotate(const Peptide& peptide, Charge charge, const Spectrum& spectrum,
                               const FragmentModel& model, std::span<const ObservedIon> observed) noexcept {
    describer_.describe(peptide, charge, bonds_);
    float log_likelihood = match_ions(model, bonds_, charge, spectrum, observed, predicted_, matched_);
    for (std::size_t i = 0; i < matched_.size; ++i) {
        float& best = best_gain_[matched_.peak[i]];
        best = std::max(best, matched_.gain[i]);
    }
    for (std::size_t i = 0; i < matched_.size; ++i)
        log_likelihood += std::exchange(best_gain_[matched_.peak[i]], 0);
    return {spectrum, model, bonds_, predicted_, matched_, log_likelihood};
}

}  // namespace ionpilot
