#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <optional>
#include <thread>

#include "confidence/fdr_settings.h"
#include "identification/job_pool.h"
#include "identification/job_queue.h"
#include "identification/run_learning.h"
#include "identification/run_results.h"
#include "index/peptide_index.h"

namespace ionpilot {

/// A thread off the loop that keeps each finished job's result, and from time to time assesses all so far.
/// Its memory grows by one Psm for each match. Only the loop calls these, except for `counts`.
class Collector {
public:
    /// `learning`, unless null, is shown each job. It, the pool and the index outlive this object.
    Collector(const JobPool& pool, const PeptideIndex& index, const FdrSettings& fdr, RunLearning* learning);
    ~Collector();

    void give(JobId job) noexcept;
    /// A job that has been copied out, so that its room in the pool can be used again.
    [[nodiscard]] std::optional<JobId> try_take() noexcept;
    /// Waits for one. Some job must be held.
    [[nodiscard]] JobId take() noexcept;
    /// Jobs given and not taken back.
    [[nodiscard]] std::size_t held() const noexcept { return held_; }

    /// Any thread. From the latest assessment.
    [[nodiscard]] IdentificationCounts counts() const noexcept;

    /// Ends the thread, rescores, and makes the final assessment. Rethrows whatever kept it from keeping a
    /// result.
    [[nodiscard]] RunResults finish(RankingScore score);

private:
    void run() noexcept;
    void keep(const SearchJob& job);
    void keep_match(const SearchJob& job, const Match& match, int rank);
    void assess_all();
    void assess_links();
    void choose_priority() noexcept;
    void stop_giving_way() noexcept;
    void stop() noexcept;

    const JobPool& pool_;
    const PeptideIndex& index_;
    FdrSettings fdr_;
    RunLearning* learning_;
    JobQueue to_keep_;
    JobQueue kept_;
    std::size_t held_ = 0;
    bool may_give_way_;  ///< To every other thread: in real time, if the host allows.
    bool gives_way_ = false;
    std::chrono::steady_clock::time_point caught_up_at_;

    RunResults results_;          ///< The thread's own until it ends.
    std::exception_ptr failure_;  ///< Likewise.
    std::atomic<std::uint64_t> psms_ = 0;
    std::atomic<std::uint64_t> peptides_ = 0;
    std::atomic<std::uint64_t> proteins_ = 0;
    std::atomic<std::uint64_t> crosslinks_ = 0;
    std::thread thread_;
};

}  // namespace ionpilot
