#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "control/orders.h"
#include "journal/events.h"
#include "method/method.h"
#include "report/annotation.h"
#include "report/chromatogram.h"
#include "report/even_sample.h"
#include "run/run_summary.h"

namespace ionpilot {

/// What the monitor knows of one run, in memory that does not grow with it. One thread at a time.
class RunPicture {
public:
    static constexpr std::size_t most_precursors = 10'000;
    static constexpr std::size_t most_errors = 4000;
    static constexpr std::size_t most_statuses = 600;

    /// The index, or null, lasts until `end`.
    RunPicture(const RunDescription& run, const Method& method, std::string folder,
               const PeptideIndex* index);

    void add(const journal::Event& event);
    void add(const RunStatus& status);
    /// The summary's counts take the place of the live ones.
    void end(const RunSummary& summary);

    [[nodiscard]] bool has_ended() const noexcept { return summary_json_.has_value(); }
    [[nodiscard]] const RunStatus& status() const noexcept { return status_; }
    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    [[nodiscard]] const std::string& method() const noexcept { return method_; }
    [[nodiscard]] const std::vector<Alarm>& alarms() const noexcept { return alarms_; }
    /// Since the latest scan came, or else since the run began.
    [[nodiscard]] Seconds silence_s() const noexcept;
    [[nodiscard]] std::optional<double> ion_current() const noexcept { return chromatogram_.latest_total(); }
    /// The median of the latest accepted matches.
    [[nodiscard]] std::optional<double> recent_error_ppm() const;

    /// What assets/monitor.js draws.
    [[nodiscard]] nlohmann::json json();

private:
    struct Spot {
        RunTime time_s = 0;
        Mz mz = 0;
        bool identified = false;
    };
    struct MassError {
        RunTime time_s = 0;
        float ppm = 0;
    };
    struct Moment {
        RunTime time_s = 0;
        IdentificationCounts identified;
        LatencyQuantiles decision;
        LatencyQuantiles search;
        std::size_t searches_waiting = 0;
    };
    struct RecentScan {
        std::uint64_t sequence = 0;
        std::string id;
        KeptSpectrum spectrum;
    };

    void add_scan(const Scan& scan);
    void add_identification(const Identification& found);
    void describe_latest_match();
    [[nodiscard]] nlohmann::json history_json() const;

    std::string name_;
    std::string instrument_;
    std::string method_;
    std::string folder_;
    double fdr_threshold_;
    const PeptideIndex* index_;
    bool identifies_;
    std::optional<std::string> summary_json_;

    RunStatus status_;
    std::chrono::steady_clock::time_point heard_at_ = std::chrono::steady_clock::now();
    Chromatogram chromatogram_;
    EvenSample<Spot> precursors_{most_precursors};
    EvenSample<MassError> errors_{most_errors};
    std::uint64_t accepted_ = 0;
    std::vector<float> recent_errors_ppm_;  ///< A ring.
    std::vector<Moment> moments_;
    Seconds between_moments_s_ = 0.5;
    std::vector<Alarm> alarms_;

    SpectrumAnnotator annotator_;
    std::vector<RecentScan>
        recent_scans_;  ///< By sequence number, in a ring that outlasts the search's queue.
    std::optional<Identification> latest_;  ///< Until it is described, which only a reader makes worth while.
    RecentScan latest_scan_;
    std::string latest_json_ = "null";
};

}  // namespace ionpilot
