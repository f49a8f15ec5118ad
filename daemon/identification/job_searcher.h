#pragma once

#include <memory>
#include <optional>

#include "coelution/dia_searcher.h"
#include "crosslink/link_searcher.h"
#include "identification/job_pool.h"
#include "search/searcher.h"
#include "survey/centroider.h"

namespace ionpilot {

/// What one thread needs to search a job. Only the constructor allocates.
class JobSearcher {
public:
    /// The pool and the index outlive this object.
    JobSearcher(const JobPool& pool, const PeptideIndex& index, const SearchSettings& settings,
                std::optional<Stall> stall);

    /// Fills in the job's matches or link, and its search time.
    void search(JobId id) noexcept;

private:
    // Both are valid until the next call of either.
    [[nodiscard]] Scan load(JobId id) noexcept;
    [[nodiscard]] Scan centroided(Scan scan) noexcept;

    void search_alone(const Scan& scan, SearchJob& job) noexcept;
    void search_with_neighbours(const Scan& scan, const Neighbourhood& neighbours, SearchJob& job) noexcept;

    const JobPool& pool_;
    std::optional<Stall> stall_;
    Searcher searcher_;
    std::optional<LinkSearcher> link_searcher_;
    DiaSearcher dia_searcher_;
    Centroider centroider_;
    std::unique_ptr<Mz[]> mz_ = std::make_unique_for_overwrite<Mz[]>(max_peaks_per_scan);
    std::unique_ptr<float[]> intensity_ = std::make_unique_for_overwrite<float[]>(max_peaks_per_scan);
};

}  // namespace ionpilot
