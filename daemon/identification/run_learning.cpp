#include "identification/run_learning.h"

#include <algorithm>

namespace ionpilot {

void RunLearning::observe(const SearchJob& searched) noexcept {
    if (searched.match) learner_.observe(*searched.match, searched.header.time_s);
    if (++observed_ == next_refit_) refit();
}

void RunLearning::begin_file() noexcept {
    learner_.begin_file();
    observed_ = 0;
    refit();
}

void RunLearning::refit() noexcept {
    model_.write(learner_.refit());
    next_refit_ = observed_ + std::clamp(observed_ / 8, shortest_interval, longest_interval);
}

}  // namespace ionpilot
