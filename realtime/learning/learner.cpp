#include "learning/learner.h"

namespace ionpilot {

Learner::Learner(const SearchSettings& settings) noexcept : mass_errors_(settings.precursor_tolerance) {}

void Learner::observe(const Match& match) noexcept {
    if (confident_.admit(match)) mass_errors_.add(match);
}

void Learner::begin_file() noexcept {
    confident_ = {};
    mass_errors_.clear();
}

const RunModel& Learner::refit() noexcept {
    mass_errors_.calibrate(model_);
    return model_;
}

}  // namespace ionpilot
