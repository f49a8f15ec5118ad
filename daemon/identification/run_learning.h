#pragma once

#include <cstdint>

#include "identification/search_job.h"
#include "learning/learner.h"
#include "run/latest.h"

namespace ionpilot {

/// Keeps the model that new scans are searched with. It is refitted every 8 scans at first, and every 256
/// once a file is well under way.
///
/// The loop calls `model`, and one thread calls the rest. In real time that is the collector. In lockstep it
/// is the loop itself, which would have to wait for each fit in any case.
class RunLearning {
public:
    /// The index outlives this object.
    RunLearning(const PeptideIndex& index, const SearchSettings& settings) noexcept
        : learner_(index, settings) {}

    void observe(const SearchJob& searched) noexcept;
    void begin_file() noexcept;
    /// How many more jobs it will observe before the model next changes. At least 1.
    [[nodiscard]] std::uint64_t jobs_until_refit() const noexcept { return next_refit_ - observed_; }

    /// Valid until the next call.
    [[nodiscard]] const RunModel& model() noexcept { return model_.read(); }

private:
    static constexpr std::uint64_t shortest_interval = 8;
    static constexpr std::uint64_t longest_interval = 256;

    void refit() noexcept;

    Learner learner_;
    std::uint64_t observed_ = 0;
    std::uint64_t next_refit_ = shortest_interval;
    Latest<RunModel> model_;
};

}  // namespace ionpilot
