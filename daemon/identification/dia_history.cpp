#include "identification/dia_history.h"

#include <limits>

namespace ionpilot {
namespace {

constexpr RunTime end_of_time = std::numeric_limits<RunTime>::infinity();

}  // namespace

bool DiaHistory::wants(const ScanHeader& scan) noexcept {
    return scan.level == 1 ? recogniser_.is_active(scan.time_s) : recogniser_.is_dia(scan);
}

void DiaHistory::add(JobId job) noexcept {
    if (pool_[job].header.level != 1) pool_.share(job);
    blocks_ += JobPool::blocks_for(pool_[job].peak_count);
    timeline_.add(pool_[job].header, job);
}

std::optional<JobId> DiaHistory::next_due(RunTime now) noexcept {
    while (const auto job = crowded() ? timeline_.drop_oldest() : timeline_.drop_unneeded(now)) forget(*job);
    const std::optional<Neighbourhood> found = timeline_.take_window(crowded() ? end_of_time : now);
    if (!found) return std::nullopt;
    for (const JobId visit : found->visits) pool_.share(visit);
    for (const JobId survey : found->surveys) pool_.share(survey);
    pool_[found->centre].neighbours = found;
    return found->centre;
}

std::optional<JobId> DiaHistory::next_left() noexcept {
    recogniser_ = {};
    return next_due(end_of_time);
}

void DiaHistory::release_neighbours(const SearchJob& job) noexcept {
    if (!job.neighbours) return;
    for (const JobId visit : job.neighbours->visits) pool_.release(visit);
    for (const JobId survey : job.neighbours->surveys) pool_.release(survey);
}

bool DiaHistory::crowded() const noexcept {
    return timeline_.full() || blocks_ > pool_.block_count() / 4;
}

void DiaHistory::forget(JobId job) noexcept {
    blocks_ -= JobPool::blocks_for(pool_[job].peak_count);
    pool_.release(job);
}

}  // namespace ionpilot
