#pragma once

#include <cstddef>

#include "index/peptide_index.h"
#include "learning/confident_matches.h"
#include "learning/discriminant_fit.h"
#include "learning/elutions.h"
#include "learning/mass_errors.h"
#include "learning/recent.h"
#include "search/match.h"
#include "search/run_model.h"
#include "search/search_settings.h"

namespace ionpilot {

/// Fits a RunModel to the matches so far. It allocates nothing, and neither its memory (1 MB) nor the time
/// of a refit grows with the run. The model depends on the sequence of calls alone. For one thread.
class Learner {
public:
    /// The discriminant is fitted to this many of the latest matches.
    static constexpr std::size_t discriminant_window = 4096;

    /// The index outlives this object.
    Learner(const PeptideIndex& index, const SearchSettings& settings) noexcept;

    /// Takes every match, target or decoy, good or bad.
    void observe(const Match& match, RunTime time_s) noexcept;
    /// Forgets masses and retention, which belong to one injection.
    void begin_file() noexcept;

    /// The discriminant costs most, and is refitted only when a quarter of its matches are new.
    [[nodiscard]] const RunModel& refit() noexcept;

private:
    int decoys_per_target_;
    bool learns_score_;
    ConfidentMatches confident_;
    MassErrors mass_errors_;
    Elutions elutions_;
    Elutions library_elutions_;
    Recent<LabelledFeatures, discriminant_window> labelled_;
    std::size_t newly_labelled_ = 0;
    RunModel model_;
};

}  // namespace ionpilot
