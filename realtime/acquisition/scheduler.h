#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "acquisition/faims_channels.h"
#include "acquisition/ledger.h"
#include "acquisition/open_requests.h"
#include "acquisition/run_clock.h"

namespace ionpilot {

/// Owns the instrument's time: it turns wishes into requests, puts survey scans between them, and follows
/// each request to its outcome. An event is `begin_event`, then what happened, then `dispatch`.
/// One thread at a time; only the constructor allocates.
class Scheduler {
public:
    Scheduler(const AcquisitionSettings& settings, const Capabilities& instrument, const PeptideIndex* index);

    void begin_event() noexcept;

    void on_tick(RunTime time_s) noexcept;
    /// Gives the request that the scan answers, if that was still open.
    std::optional<OpenRequests::Entry> on_scan(const ScanHeader& scan) noexcept;
    /// Follows `on_scan` for an MS1 scan that the strategies should see.
    void on_survey(const ScanHeader& scan, std::span<const Envelope> envelopes,
                   const SurveyAnalyser& analyser) noexcept;
    /// Follows `on_scan` for an MS2 scan.
    void on_fragments(const Scan& scan, const PrecursorCalls& calls, std::string_view reason) noexcept;
    void on_identification(const Identification& identification, const RunModel& model) noexcept;
    /// The instrument has fragmented a precursor of its own accord.
    void on_foreign_fragmentation(const PrecursorCall& call, std::optional<float> faims_volts) noexcept;
    void on_refusal(RequestId id) noexcept;
    /// False if there is no room for it.
    bool on_command(const OperatorCommand& command) noexcept;
    void on_end() noexcept;
    void on_restart(RequestId next_id) noexcept;

    void dispatch() noexcept;

    /// It never goes back.
    [[nodiscard]] RunTime now() const noexcept { return clock_.steady(); }
    [[nodiscard]] bool paused() const noexcept { return paused_; }
    [[nodiscard]] const Ledger& ledger() const noexcept { return ledger_; }
    [[nodiscard]] AcquisitionCounters counters() const noexcept;

private:
    [[nodiscard]] Agenda& agenda() noexcept { return channels_.agenda(channel_); }
    void advance(RunTime time_s) noexcept;
    void settle_all(const OpenRequests::Ids& ids, Outcome outcome) noexcept;
    void fill_slots() noexcept;
    void send_survey() noexcept;
    void send(const Wish& wish) noexcept;
    void switch_voltage() noexcept;
    void log_one_cycle() noexcept;
    [[nodiscard]] const Wish* next_wish() noexcept;
    [[nodiscard]] bool survey_comes_before(const Wish& wish) noexcept;
    const Request& decide(const Wish& wish) noexcept;

    SchedulerSettings settings_;
    bool executes_;
    bool may_follow_search_;
    bool quantifies_;  ///< By reporter ions, for which a peptide needs a scan of its own.
    std::size_t depth_;
    Request survey_pattern_;

    RunClock clock_;
    FaimsChannels channels_;
    OpenRequests open_;
    Ledger ledger_;

    std::size_t channel_ = 0;  ///< Whose turn it is.
    std::size_t surveys_sent_in_turn_ = 0;
    bool surveyed_in_turn_ = false;

    std::uint64_t survey_sequence_ = 0;
    bool survey_in_this_event_ = false;
    std::optional<std::uint32_t> budget_;  ///< Requests that the last survey scan still allows.
    std::optional<RunTime> survey_sent_s_;
    bool fragmented_since_survey_ = false;
    std::size_t refusals_in_a_row_ = 0;
    RunTime paused_until_s_ = 0;
    bool ended_ = false;
    bool paused_ = false;
};

}  // namespace ionpilot
