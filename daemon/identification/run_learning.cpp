#include "identification/run_learning.h"

#include <algorithm>
#include <span>

namespace ionpilot {

void RunLearning::observe(const SearchJob& searched) noexcept {
    // What is left of a spectrum after its first match is unlike the rest. A DIA scan's matches are all
    // alike.
    const std::span<const Match> matches = searched.matches;
    for (const Match& match : searched.neighbours || matches.empty() ? matches : matches.first(1))
        learner_.observe(match, searched.header.time_s);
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
