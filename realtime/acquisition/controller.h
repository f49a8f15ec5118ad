#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "acquisition/acquisition_settings.h"
#include "acquisition/decision.h"
#include "acquisition/operator_command.h"
#include "base/capabilities.h"
#include "base/precursor_call.h"
#include "base/scan.h"
#include "confidence/identification.h"
#include "index/peptide_index.h"
#include "search/run_model.h"
#include "survey/survey_analyser.h"

namespace ionpilot {

/// What one event led to. The spans are valid until the next event.
struct Reaction {
    /// To record, and to send in this order if the instrument executes requests. Ids count up from 1.
    std::span<const Decision> decisions;
    std::span<const Settlement> settlements;
    /// For an MS2 scan: its precursor, with whatever the instrument left out taken from the request.
    /// For an MS3 scan: that of its request.
    std::optional<Precursor> precursor;
    /// For an MS2 scan: what the survey scans show inside its isolation window.
    PrecursorCalls calls;
    /// For a scan: its FAIMS voltage, or else that of its request.
    std::optional<float> faims_volts;
    std::span<const Alarm> alarms;
    /// For a command: whether there was no room for it.
    bool declined = false;
};

/// Decides which scans one run needs. It is a pure state machine: the same events give the same reactions.
/// One thread only. Nothing but the constructor allocates.
class Controller {
public:
    /// Throws InputError when `unmet_needs` finds any. `index`, which outlives this object, is that of the
    /// run's search, if it has one.
    Controller(const AcquisitionSettings& settings, const SurveySettings& survey,
               const Capabilities& instrument, const PeptideIndex* index = nullptr);
    ~Controller();

    /// For a caller that times the two halves of a decision, which the controller has no clock for.
    class Timekeeper {
    public:
        virtual void envelopes_found() noexcept = 0;

    protected:
        ~Timekeeper() = default;
    };

    [[nodiscard]] Reaction on_scan(const Scan& scan, Timekeeper* timekeeper = nullptr) noexcept;
    [[nodiscard]] Reaction on_refusal(RequestId id) noexcept;

    [[nodiscard]] Reaction on_identification(const Identification& identification,
                                             const RunModel& model) noexcept;

    [[nodiscard]] Reaction on_command(const OperatorCommand& command) noexcept;

    /// Time has passed on the instrument's clock. Tick once when the run starts, which makes the first
    /// requests, and a few times a second while no scan comes, so that lost requests are replaced.
    /// Ticks change nothing when the instrument does not execute requests.
    [[nodiscard]] Reaction on_tick(RunTime time_s) noexcept;

    /// Settles every open request. Later events request nothing.
    [[nodiscard]] Reaction on_end() noexcept;

    /// The run goes on after a break of unknown length, even if it had ended. Open requests are given up, and
    /// nothing is requested until the next event tells the time. Ids go on from `next_id`, which is positive.
    [[nodiscard]] Reaction on_restart(RequestId next_id) noexcept;

    [[nodiscard]] bool paused() const noexcept;
    [[nodiscard]] AcquisitionCounters counters() const noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// Why the instrument cannot run a method, one sentence for each cause. Empty when it can.
[[nodiscard]] std::vector<std::string> unmet_needs(const AcquisitionSettings& settings,
                                                   const Capabilities& instrument);

/// Likewise for the scans that a method would like but does without.
[[nodiscard]] std::vector<std::string> unmet_wants(const AcquisitionSettings& settings,
                                                   const Capabilities& instrument);

}  // namespace ionpilot
