#include "learning/learner.h"

namespace ionpilot {

Learner::Learner(const PeptideIndex& index, const SearchSettings& settings) noexcept
    : decoys_per_target_(index.decoys_per_target()),
      learns_score_(settings.score == RankingScore::learned),
      mass_errors_(settings.precursor_tolerance),
      elutions_(index.alphabet()),
      library_elutions_(index.alphabet(), Elutions::Basis::library) {}

void Learner::observe(const Match& match, RunTime time_s) noexcept {
    const bool confident = confident_.admit(match);
    if (confident) mass_errors_.add(match);
    elutions_.add(match, time_s, confident);
    library_elutions_.add(match, time_s, confident);
    labelled_.add({match.features, match.decoy()});
    ++newly_labelled_;
}

void Learner::begin_file() noexcept {
    confident_ = {};
    mass_errors_.clear();
    elutions_.clear();
    library_elutions_.clear();
}

const RunModel& Learner::refit() noexcept {
    mass_errors_.calibrate(model_);
    model_.retention = elutions_.fit();
    model_.library_retention = library_elutions_.fit();
    if (learns_score_ && 4 * newly_labelled_ >= labelled_.values().size()) {
        model_.discriminant = fit_discriminant(labelled_.values(), decoys_per_target_);
        newly_labelled_ = 0;
    }
    return model_;
}

}  // namespace ionpilot
