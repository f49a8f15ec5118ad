#include "identification/collector.h"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <utility>
#include <vector>

#include "crosslink/link_fdr.h"
#include "run/runtime_settings.h"

namespace ionpilot {

Collector::Collector(const JobPool& pool, const PeptideIndex& index, const FdrSettings& fdr,
                     RunLearning* learning)
    : pool_(pool),
      index_(index),
      fdr_(fdr),
      learning_(learning),
      to_keep_(pool.block_count(), 1),
      kept_(pool.block_count(), 1),
      may_give_way_(learning != nullptr),
      thread_([this] { run(); }) {}

Collector::~Collector() {
    stop();
}

void Collector::give(JobId job) noexcept {
    to_keep_.push(job);
    ++held_;
    if (may_give_way_) choose_priority();
}

/// On a busy machine there is no idle time, and neither the live counts nor the pool can wait for it.
void Collector::choose_priority() noexcept {
    constexpr std::chrono::milliseconds longest_lag{500};
    const auto now = std::chrono::steady_clock::now();
    if (held_ == 1) {
        caught_up_at_ = now;
        gives_way_ = gives_way_ || use_idle_time_only(thread_);
        may_give_way_ = gives_way_;
    } else if (now - caught_up_at_ > longest_lag) {
        stop_giving_way();
    }
}

void Collector::stop_giving_way() noexcept {
    if (std::exchange(gives_way_, false)) use_any_time(thread_);
}

std::optional<JobId> Collector::try_take() noexcept {
    const std::optional<JobId> job = kept_.try_pop();
    if (job) --held_;
    return job;
}

JobId Collector::take() noexcept {
    assert(held_ > 0);
    --held_;
    return kept_.pop();
}

IdentificationCounts Collector::counts() const noexcept {
    return {psms_.load(), peptides_.load(), proteins_.load(),
            index_.linkable() != nullptr ? std::optional(crosslinks_.load()) : std::nullopt};
}

RunResults Collector::finish(RankingScore score) {
    stop();
    if (failure_) std::rethrow_exception(failure_);
    std::ranges::stable_sort(results_.psms, {}, &Psm::ticket);
    std::vector<PlacedMatch*> matches;
    matches.reserve(results_.psms.size());
    for (Psm& psm : results_.psms) matches.push_back(&psm);
    rescore(matches, index_, score == RankingScore::learned);
    assess_all();
    return std::move(results_);
}

void Collector::run() noexcept {
    using Clock = std::chrono::steady_clock;
    // An assessment takes longer as the run goes on. The pause grows with it, to hold it to a tenth of a CPU.
    constexpr Clock::duration shortest_pause = std::chrono::milliseconds(250);
    constexpr int pause_per_assessment = 9;

    Clock::time_point due = Clock::now() + shortest_pause;
    bool stale = false;
    while (true) {
        const std::optional<JobId> job = stale ? to_keep_.pop_within(due - Clock::now()) : to_keep_.pop();
        if (job == no_job) return;
        stale = true;
        try {
            if (job) keep(pool_[*job]);
            if (const auto start = Clock::now(); start >= due) {
                stale = false;
                assess_all();
                const auto end = Clock::now();
                due = end + std::max(shortest_pause, pause_per_assessment * (end - start));
            }
        } catch (...) {
            // Acquisition must go on, so jobs are still given back.
            failure_ = std::current_exception();
        }
        if (job) kept_.push(*job);
    }
}

void Collector::keep(const SearchJob& job) {
    if (learning_ != nullptr) learning_->observe(job);
    results_.search_latency.record(job.search_time);
    if (job.link)
        results_.links.push_back({job.ticket,
                                  job.file,
                                  {job.spectrum_id.begin(), job.spectrum_id.end()},
                                  job.header.time_s,
                                  *job.link,
                                  job.search_time});
    for (int rank = 0; const Match& match : job.matches) keep_match(job, match, ++rank);
}

void Collector::keep_match(const SearchJob& job, const Match& match, int rank) {
    Psm psm{{.file = job.file, .time_s = job.header.time_s, .match = match}};
    psm.rank = rank;
    psm.ticket = job.ticket;
    psm.spectrum_id.assign(job.spectrum_id.begin(), job.spectrum_id.end());
    psm.request_id = job.header.request_id;
    if (!job.header.precursors.empty()) psm.recorded = job.header.precursors.front();
    psm.live_score = match.score;
    psm.live_q_values = job.live_q_values[static_cast<std::size_t>(rank - 1)];
    psm.search_time = job.search_time;
    results_.psms.push_back(std::move(psm));
}

void Collector::assess_all() {
    std::vector<Evidence> evidence;
    evidence.reserve(results_.psms.size());
    for (const Psm& psm : results_.psms) evidence.push_back(evidence_of(psm.match, index_, psm.rank));
    results_.assessment = assess(evidence, fdr_, index_.decoys_per_target());
    psms_ = results_.assessment.accepted.psms;
    peptides_ = results_.assessment.accepted.peptides;
    proteins_ = results_.assessment.accepted.proteins;
    if (index_.linkable() != nullptr) assess_links();
}

void Collector::assess_links() {
    std::vector<LinkResult>& links = results_.links;
    std::ranges::sort(links, {}, &LinkResult::ticket);
    std::vector<LinkWinner> winners;
    winners.reserve(links.size());
    for (const LinkResult& link : links) winners.push_back(LinkWinner::of(link.match));
    const std::vector<double> q_values = link_q_values(winners, fdr_.estimator);
    for (std::size_t i = 0; i < links.size(); ++i) links[i].q_value = q_values[i];
    crosslinks_ = std::ranges::count_if(links, [&](const LinkResult& link) {
        return link.match.is_pair() && link.match.decoys() == 0 && link.q_value <= fdr_.threshold;
    });
    results_.assessment.accepted.crosslinks = crosslinks_.load();
}

void Collector::stop() noexcept {
    if (!thread_.joinable()) return;
    stop_giving_way();
    to_keep_.push(no_job);
    thread_.join();
}

}  // namespace ionpilot
