#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "base/latency_histogram.h"
#include "base/precursor_call.h"
#include "base/scan.h"
#include "confidence/fdr_settings.h"
#include "confidence/identification.h"
#include "index/peptide_index.h"
#include "run/runtime_settings.h"
#include "search/run_model.h"
#include "search/search_settings.h"

namespace ionpilot {

enum class Pacing : std::uint8_t {
    /// The loop never waits, and results reach it as they are found.
    real_time,
    /// The loop waits as needed, and results reach it in the order of their scans, at points that depend on
    /// the scans alone. Nothing but the timings then depends on the number of threads.
    lockstep
};

/// In lockstep the oldest result also falls due when more than this many are outstanding, or when they fill
/// half of the pool.
inline constexpr std::size_t lockstep_window = 256;

struct IdentifierSettings {
    SearchSettings search;
    FdrSettings fdr;
    RuntimeSettings runtime;  ///< For the number of workers, their CPUs and the length of their queue.
    Pacing pacing = Pacing::real_time;
    /// In lockstep, how long a search appears to take on the run's clock.
    Seconds lockstep_delay_s = 0.1;
    /// Holds spectra from `submit` until their results are collected. Only the part in use is resident.
    std::size_t pool_bytes = std::size_t{512} << 20;
    Seconds peak_width_s = 20;  ///< Sets how far apart a DIA scan's neighbours lie.
};

struct IdentificationSummary {
    IdentificationCounts accepted;
    std::uint64_t searched = 0;
    std::uint64_t matched = 0;      ///< The rows of psms.tsv.
    std::uint64_t passed_over = 0;  ///< Searched late, from the backlog.
    std::uint64_t unsearched = 0;   ///< Found the pool full.
    LatencyHistogram search_latency;
};

/// Searches one run's MS2 scans on threads of its own and keeps the results.
///
/// One thread at a time, the loop, calls everything but `counts`. In real time `submit` and `poll` allocate
/// nothing, take no lock and never wait. After each scan, and whenever `ready_fd` is readable:
///
///     while (const auto identification = identifier.poll(now)) ...
class Identifier {
public:
    /// The index outlives this object. `file` fills the column of that name.
    Identifier(const PeptideIndex& index, const IdentifierSettings& settings, std::string file);
    /// Abandons whatever `finish` has not written.
    ~Identifier();

    /// Spectra submitted from now on come from another file. In lockstep, what was learned of the last one's
    /// masses and retention is forgotten.
    void begin_file(std::string file);

    /// Copies an MS2 scan, profile or centroided, and queues it. In real time, a scan that finds the workers'
    /// queue full is passed over to a backlog, which `poll` feeds to them as they fall idle.
    /// A DIA scan is queued only once the cycles after it have come, or its file or run has ended.
    /// Returns false, and counts the scan as unsearched, if the pool has no room for it.
    bool submit(const Scan& scan, const PrecursorCalls& calls) noexcept;
    /// Every MS1 scan, in its turn. During DIA it is copied, if there is room.
    void note_survey(const Scan& survey) noexcept;

    /// The next result, if one is ready (real time) or due at the run time `now` (lockstep).
    [[nodiscard]] std::optional<Identification> poll(RunTime now) noexcept;

    /// Waits for the next result, due or not. Empty when none is queued.
    [[nodiscard]] std::optional<Identification> wait() noexcept;

    /// Of the search whose first result was returned last.
    [[nodiscard]] const Stamps& stamps() const noexcept;
    /// Searches that are queued or under way.
    [[nodiscard]] std::size_t waiting() const noexcept;

    [[nodiscard]] const PeptideIndex& index() const noexcept;
    /// What has been learned of the run so far. Valid until the next call of any function.
    [[nodiscard]] const RunModel& model() noexcept;

    /// For poll(2): in real time, becomes readable when a result is ready after `poll` has returned empty.
    /// Never readable in lockstep.
    [[nodiscard]] int ready_fd() const noexcept;

    /// Any thread. What the final statistics accept of the live scores so far, at most seconds old.
    [[nodiscard]] IdentificationCounts counts() const noexcept;

    /// Searches what is left, computes the final scores and q-values, and writes psms.tsv, peptides.tsv and
    /// proteins.tsv in `folder`. The last call but for `counts`.
    [[nodiscard]] IdentificationSummary finish(const std::filesystem::path& folder);

private:
    class Pipeline;
    std::unique_ptr<Pipeline> pipeline_;
};

}  // namespace ionpilot
