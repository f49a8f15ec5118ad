#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "acquisition/faims_channels.h"
#include "acquisition/precursor_filter.h"
#include "acquisition/run_clock.h"
#include "journal/events.h"
#include "method/method.h"
#include "report/exclusion_causes.h"
#include "report/ion_histories.h"

namespace ionpilot {

/// A part of a run; by default, all of it.
struct TimeWindow {
    RunTime from_s = -std::numeric_limits<RunTime>::infinity();
    RunTime to_s = std::numeric_limits<RunTime>::infinity();

    [[nodiscard]] bool contains(RunTime time_s) const noexcept { return from_s <= time_s && time_s <= to_s; }
};

struct AuditedSurvey {
    RunTime time_s = 0;
    MzRange range;
    std::size_t channel = 0;
    std::size_t envelopes = 0;
    std::size_t requests = 0;           ///< That were aimed at one of them.
    std::size_t exclusions_before = 0;  ///< In the run so far.
    /// The journal has a gap shortly before, or holds a request that the audit would not have made.
    bool doubtful = false;
};

/// Works out from a journal what became of every isotope envelope. The journal holds the requests but not the
/// ions that were passed over, so the survey scans are analysed again and the exclusion list is rebuilt, with
/// the controller's own parts. The recorded requests then check the outcome.
class SelectionAudit {
public:
    /// Only the survey scans within `window` are described. At most `most_stretches` will be asked for.
    SelectionAudit(const Method& method, const Capabilities& instrument, TimeWindow window,
                   std::size_t most_stretches);

    void add(const journal::Event& event);
    /// After the last event. It may be called again with a lower number.
    void finish(std::size_t most_stretches);

    /// The scan, with what the instrument left out of it taken from its request.
    [[nodiscard]] Scan completed(Scan scan) const;

    [[nodiscard]] const std::vector<AuditedSurvey>& surveys() const noexcept { return surveys_; }
    [[nodiscard]] const IonHistories& ions() const noexcept { return ions_; }
    [[nodiscard]] const std::vector<ExclusionCause>& exclusions() const noexcept { return causes_.all(); }

private:
    /// A channel's latest survey scan, whose requests may still come.
    struct OpenSurvey {
        std::uint64_t sequence = 0;
        std::size_t place = 0;              ///< In `surveys_`.
        std::vector<IonStretch> sightings;  ///< Strongest first.
    };

    void advance(RunTime time_s);
    void on_scan(const Scan& scan);
    void on_survey(const ScanHeader& header, std::span<const Envelope> envelopes);
    void on_decision(const Decision& decision);
    void on_identification(const Identification& found);
    void exclude(ExclusionCause cause, std::optional<float> faims_volts);
    void credit(const Motive& motive, OpenSurvey& survey);
    void close_survey(std::size_t channel);

    [[nodiscard]] std::optional<IonFate> barrier(const Envelope& envelope, std::size_t channel);
    [[nodiscard]] IonFate contest(const Envelope& envelope);

    AcquisitionSettings settings_;
    Capabilities instrument_;
    TimeWindow window_;
    bool ranks_by_intensity_;
    bool appraises_;

    SurveyAnalyser analyser_;
    RunClock clock_;
    FaimsChannels channels_;
    PrecursorFilter filter_;
    ListedExclusion listed_;
    ExclusionList chosen_;
    std::map<RequestId, Request> recent_requests_;
    std::uint64_t last_sequence_ = 0;
    bool paused_ = false;
    bool after_a_gap_ = false;
    RunTime doubtful_until_s_ = -std::numeric_limits<RunTime>::infinity();

    std::vector<std::optional<OpenSurvey>> open_;
    std::vector<AuditedSurvey> surveys_;
    ExclusionCauses causes_;
    IonHistories ions_;
};

}  // namespace ionpilot
