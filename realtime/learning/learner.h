#pragma once

#include "learning/confident_matches.h"
#include "learning/mass_errors.h"
#include "search/match.h"
#include "search/run_model.h"
#include "search/search_settings.h"

namespace ionpilot {

/// Fits a RunModel to the matches so far. It allocates nothing, and neither its memory nor the time of a
/// refit grows with the run. The model depends on the sequence of calls alone. For one thread.
class Learner {
public:
    explicit Learner(const SearchSettings& settings) noexcept;

    /// Takes every match, target or decoy, good or bad.
    void observe(const Match& match) noexcept;
    /// Forgets what belongs to one injection.
    void begin_file() noexcept;

    [[nodiscard]] const RunModel& refit() noexcept;

private:
    ConfidentMatches confident_;
    MassErrors mass_errors_;
    RunModel model_;
};

}  // namespace ionpilot
