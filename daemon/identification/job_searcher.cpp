#include "identification/job_searcher.h"

namespace ionpilot {

JobSearcher::JobSearcher(const JobPool& pool, const PeptideIndex& index, const SearchSettings& settings,
                         std::optional<Stall> stall)
    : pool_(pool), stall_(stall), searcher_(index, settings), dia_searcher_(index, settings) {
    if (index.linkable() != nullptr) link_searcher_.emplace(*index.linkable(), index, settings);
}

void JobSearcher::search(JobId id) noexcept {
    SearchJob& job = pool_[id];
    const Scan scan = load(id);
    const Stamps::Instant start = job.stamps.stamp(Stage::queue, stall_);
    if (job.neighbours) {
        search_with_neighbours(centroided(scan), *job.neighbours, job);
    } else {
        search_alone(centroided(scan), job);
    }
    job.search_time = job.stamps.stamp(Stage::search, stall_) - start;
}

Scan JobSearcher::load(JobId id) noexcept {
    const SearchJob& job = pool_[id];
    return {job.header,
            {job.spectrum_id.data(), job.spectrum_id.size()},
            pool_.load_peaks(id, mz_.get(), intensity_.get())};
}

Scan JobSearcher::centroided(Scan scan) noexcept {
    if (scan.header.profile) scan.peaks = centroider_.centroid(scan.peaks);
    scan.header.profile = false;
    return scan;
}

void JobSearcher::search_alone(const Scan& scan, SearchJob& job) noexcept {
    std::optional<Match> match = searcher_.search(scan, job.calls, job.model);
    if (link_searcher_) job.link = link_searcher_->search(scan, job.calls, job.model, match);
    for (; match && !job.link; match = searcher_.search_further(scan, job.calls, job.model))
        job.matches.push_back(*match);
}

void JobSearcher::search_with_neighbours(const Scan& scan, const Neighbourhood& neighbours,
                                         SearchJob& job) noexcept {
    dia_searcher_.begin(scan, job.model);
    for (const JobId visit : neighbours.visits) dia_searcher_.add_visit(centroided(load(visit)));
    for (const JobId survey : neighbours.surveys) dia_searcher_.add_survey(centroided(load(survey)));
    for (const Match& match : dia_searcher_.search(neighbours.thorough)) job.matches.push_back(match);
}

}  // namespace ionpilot
