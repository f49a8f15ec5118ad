#include "identification/identifier.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "confidence/live_confidence.h"
#include "identification/collector.h"
#include "identification/dia_history.h"
#include "identification/job_line.h"
#include "identification/job_pool.h"
#include "identification/link_tables.h"
#include "identification/result_tables.h"
#include "identification/run_learning.h"
#include "identification/search_workers.h"
#include "run/wakeup.h"
#include "search/significance.h"

namespace ionpilot {

/// Every choice of what is searched and delivered when is made here, on the loop thread.
class Identifier::Pipeline {
public:
    Pipeline(const PeptideIndex& index, const IdentifierSettings& settings)
        : index_(index),
          lockstep_(settings.pacing == Pacing::lockstep),
          lockstep_delay_s_(settings.lockstep_delay_s),
          score_(settings.search.score),
          coelution_(settings.search.coelution),
          fdr_threshold_(settings.fdr.threshold),
          stall_(settings.runtime.stall),
          confidence_({settings.fdr.estimator, index.decoys_per_target()}, index.protein_count()),
          pool_(settings.pool_bytes),
          dia_(pool_, settings.peak_width_s),
          learning_(index, settings.search),
          collector_(pool_, index, settings.fdr, lockstep_ ? nullptr : &learning_),
          workers_(pool_, index, settings.search, settings.runtime, lockstep_ ? nullptr : &ready_) {}

    void begin_file(std::string file) {
        queue_what_is_left();
        files_.push_back(std::move(file));
        if (!lockstep_) return;
        while (unlearned_ > 0) learn_from_next();
        learning_.begin_file();
    }

    bool submit(const Scan& scan, const PrecursorCalls& calls) noexcept {
        const bool dia = coelution_ && dia_.wants(scan.header);
        if (!make_room_for(scan.peaks.size())) {
            ++unsearched_;
            return false;
        }

        const JobId id = pool_.store(scan);
        SearchJob& job = pool_[id];
        job.ticket = next_ticket_++;
        job.file = static_cast<std::uint32_t>(files_.size() - 1);
        job.calls = calls;
        if (dia) {
            add_to_history(id);
        } else {
            queue(id, scan.header.time_s);
        }
        return true;
    }

    void note_survey(const Scan& survey) noexcept {
        if (dia_.wants(survey.header) && make_room_for(survey.peaks.size()))
            add_to_history(pool_.store(survey));
    }

    std::optional<Identification> poll(RunTime now) noexcept {
        while (const std::optional<JobId> due = dia_.next_due(now)) queue(*due, now);
        if (half_delivered_ != no_job) return deliver(half_delivered_, next_rank_);
        if (lockstep_) return oldest_is_due(now) ? wait() : std::nullopt;
        std::optional<JobId> job = workers_.try_take();
        if (!job) {
            ready_.clear();
            job = workers_.try_take();
        }
        feed_backlog();
        return job ? std::optional(deliver(*job)) : std::nullopt;
    }

    std::optional<Identification> wait() noexcept {
        if (half_delivered_ != no_job) return deliver(half_delivered_, next_rank_);
        if (!lockstep_) {
            feed_backlog();
            return workers_.held() > 0 ? std::optional(deliver(workers_.take())) : std::nullopt;
        }
        if (undelivered_.empty()) return std::nullopt;
        if (unlearned_ == undelivered_.size()) learn_from_next();
        return deliver(undelivered_.pop());
    }

    [[nodiscard]] const Stamps& stamps() const noexcept { return delivered_; }
    [[nodiscard]] std::size_t waiting() const noexcept { return workers_.held() + backlog_.size(); }
    [[nodiscard]] const PeptideIndex& index() const noexcept { return index_; }
    [[nodiscard]] const RunModel& model() noexcept { return learning_.model(); }
    [[nodiscard]] int ready_fd() const noexcept { return ready_.fd(); }
    [[nodiscard]] IdentificationCounts counts() const noexcept { return collector_.counts(); }

    IdentificationSummary finish(const std::filesystem::path& folder) {
        queue_what_is_left();
        while (wait()) continue;
        const RunResults results = collector_.finish(score_);
        write_result_tables(results, index_, files_, folder);
        if (index_.linkable() != nullptr) write_link_tables(results.links, index_, files_, folder);
        return {.accepted = results.assessment.accepted,
                .searched = results.search_latency.count(),
                .matched = static_cast<std::uint64_t>(std::ranges::count(results.psms, 1, &Psm::rank)),
                .passed_over = passed_over_,
                .unsearched = unsearched_,
                .search_latency = results.search_latency};
    }

private:
    void add_to_history(JobId id) noexcept {
        latest_s_ = pool_[id].header.time_s;
        while (const std::optional<JobId> due = dia_.next_due(latest_s_)) queue(*due, latest_s_);
        dia_.add(id);
    }

    void queue_what_is_left() noexcept {
        while (const std::optional<JobId> left = dia_.next_left()) queue(*left, latest_s_);
    }

    void queue(JobId id, RunTime now) noexcept {
        // In lockstep each model is fitted to exactly the scans before the first one that it searches.
        while (lockstep_ && unlearned_ == learning_.jobs_until_refit()) learn_from_next();
        pool_[id].model = learning_.model();
        pool_[id].queued_s = now;
        pool_[id].stamps = {pool_[id].header.sequence, 2, std::chrono::steady_clock::now()};
        if (lockstep_) {
            undelivered_.push(id);
            if (unlearned_++ == 0) first_unlearned_ = id;
            while (!workers_.try_give(id)) pool_[workers_.take()].searched = true;
        } else if (!workers_.try_give(id)) {
            backlog_.push(id);
            ++passed_over_;
        }
    }

    void release(JobId id) noexcept {
        dia_.release_neighbours(pool_[id]);
        pool_.release(id);
    }

    [[nodiscard]] bool make_room_for(std::size_t peak_count) noexcept {
        if (peak_count > max_peaks_per_scan) return false;
        while (const auto job = collector_.try_take()) release(*job);
        while (lockstep_ && !pool_.has_room_for(peak_count) && collector_.held() > 0)
            release(collector_.take());
        return pool_.has_room_for(peak_count);
    }

    /// In lockstep. Waits for the search if need be.
    void learn_from_next() noexcept {
        const SearchJob& job = pool_[first_unlearned_];
        while (!job.searched) pool_[workers_.take()].searched = true;
        learning_.observe(job);
        first_unlearned_ = job.next_in_line;
        --unlearned_;
    }

    [[nodiscard]] bool oldest_is_due(RunTime now) const noexcept {
        if (undelivered_.empty()) return false;
        return pool_[undelivered_.front()].queued_s + lockstep_delay_s_ <= now ||
               undelivered_.size() > lockstep_window || undelivered_.blocks() > pool_.block_count() / 2;
    }

    /// Two jobs a worker keep it busy while the loop wakes, and hardly delay the next new scan.
    void feed_backlog() noexcept {
        while (!backlog_.empty() && workers_.held() < 2 * workers_.count() &&
               workers_.try_give(backlog_.front()))
            backlog_.pop();
    }

    /// The job is held back until each of its matches has been delivered.
    Identification deliver(JobId id, int rank = 1) noexcept {
        SearchJob& job = pool_[id];
        if (rank == 1) (delivered_ = job.stamps).stamp(Stage::deliver, stall_);
        const auto place = static_cast<std::size_t>(rank - 1);
        const std::optional<Match> match =
            job.matches.empty() ? std::nullopt : std::optional(job.matches[place]);
        LiveQValues& q_values = job.live_q_values[place];
        if (match)
            q_values = confidence_.add(evidence_of(*match, index_, rank), spectrum_p_value(match->e_value));
        const ScanHeader& scan = job.header;
        const Identification result{
            .sequence = scan.sequence,
            .request_id = scan.request_id,
            .time_s = scan.time_s,
            .match = match,
            .q_values = q_values,
            .accepted = match && !match->decoy() && q_values.psm <= fdr_threshold_,
            .precursor = scan.precursors.empty() ? Precursor() : scan.precursors.front(),
            .faims_volts = scan.faims_volts,
            .rank = rank};
        half_delivered_ = rank < std::ssize(job.matches) ? id : no_job;
        next_rank_ = rank + 1;
        if (half_delivered_ == no_job) collector_.give(id);
        return result;
    }

    const PeptideIndex& index_;
    bool lockstep_;
    Seconds lockstep_delay_s_;
    RankingScore score_;
    bool coelution_;
    double fdr_threshold_;
    std::optional<Stall> stall_;
    Stamps delivered_;
    std::vector<std::string> files_;
    LiveConfidence confidence_;
    std::uint64_t next_ticket_ = 0;
    std::uint64_t passed_over_ = 0;
    std::uint64_t unsearched_ = 0;

    JobPool pool_;
    DiaHistory dia_;
    RunTime latest_s_ = 0;        ///< Of the scans in that.
    JobLine backlog_{pool_};      ///< In real time.
    JobLine undelivered_{pool_};  ///< In lockstep.
    /// The last so many of the undelivered jobs have not been learned from.
    std::size_t unlearned_ = 0;
    JobId first_unlearned_ = no_job;
    JobId half_delivered_ = no_job;
    int next_rank_ = 1;  ///< Of that one.
    RunLearning learning_;
    Wakeup ready_;
    Collector collector_;
    SearchWorkers workers_;
};

Identifier::Identifier(const PeptideIndex& index, const IdentifierSettings& settings, std::string file)
    : pipeline_(std::make_unique<Pipeline>(index, settings)) {
    begin_file(std::move(file));
}

Identifier::~Identifier() = default;

void Identifier::begin_file(std::string file) {
    pipeline_->begin_file(std::move(file));
}

bool Identifier::submit(const Scan& scan, const PrecursorCalls& calls) noexcept {
    return pipeline_->submit(scan, calls);
}

void Identifier::note_survey(const Scan& survey) noexcept {
    pipeline_->note_survey(survey);
}

std::optional<Identification> Identifier::poll(RunTime now) noexcept {
    return pipeline_->poll(now);
}

std::optional<Identification> Identifier::wait() noexcept {
    return pipeline_->wait();
}

const Stamps& Identifier::stamps() const noexcept {
    return pipeline_->stamps();
}

std::size_t Identifier::waiting() const noexcept {
    return pipeline_->waiting();
}

const PeptideIndex& Identifier::index() const noexcept {
    return pipeline_->index();
}

const RunModel& Identifier::model() noexcept {
    return pipeline_->model();
}

int Identifier::ready_fd() const noexcept {
    return pipeline_->ready_fd();
}

IdentificationCounts Identifier::counts() const noexcept {
    return pipeline_->counts();
}

IdentificationSummary Identifier::finish(const std::filesystem::path& folder) {
    return pipeline_->finish(folder);
}

}  // namespace ionpilot
