#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "acquisition/acquisition_settings.h"
#include "acquisition/dynamic_exclusion.h"
#include "acquisition/operator_command.h"
#include "acquisition/wish_list.h"
#include "base/capabilities.h"
#include "base/precursor_call.h"
#include "base/scan.h"
#include "confidence/identification.h"
#include "index/peptide_index.h"
#include "search/run_model.h"
#include "survey/survey_analyser.h"

namespace ionpilot {

/// A survey scan that has just been analysed, and what is known at that moment.
struct Survey {
    const ScanHeader& header;
    std::span<const Envelope> envelopes;
    const SurveyAnalyser& analyser;
    const DynamicExclusion& exclusion;
    RunTime now = 0;
};

/// An MS2 scan that has just arrived.
struct Fragments {
    const Scan& scan;  ///< With whatever the instrument left out of its precursor filled in.
    const PrecursorCalls& calls;
    std::string_view reason;  ///< Of the request that it answers; empty if that is not known.
    RunTime now = 0;
};

/// What the search made of an MS2 scan. It may come late, or never.
struct Finding {
    const Identification& identification;
    const RunModel& model;
    RunTime now = 0;
};

/// Turns observations into wishes. Which of them are sent, and when, is up to the scheduler.
/// The event functions must not allocate.
class Strategy {
public:
    virtual ~Strategy() = default;

    /// The capacity of its wish list, at least 1.
    [[nodiscard]] virtual std::size_t most_wishes() const noexcept = 0;
    /// Requests that an instrument must be able to run for this strategy to work.
    [[nodiscard]] virtual std::vector<Request> needs() const = 0;
    /// Requests that it does without on an instrument that cannot run them.
    [[nodiscard]] virtual std::vector<Request> wants() const { return {}; }

    /// Whether it is no use without search results. Where an instrument forbids steering by them, such a
    /// strategy is refused, and the others hear of none.
    [[nodiscard]] virtual bool is_steered_by_search() const noexcept { return false; }

    /// Once, before any event, if the run is searched. It may allocate, and the index outlives the strategy.
    virtual void use_index(const PeptideIndex& /*index*/) {}

    virtual void on_survey(const Survey& /*survey*/, WishList& /*wishes*/) noexcept {}
    virtual void on_fragments(const Fragments& /*fragments*/, WishList& /*wishes*/) noexcept {}
    virtual void on_finding(const Finding& /*finding*/, WishList& /*wishes*/) noexcept {}
    /// Returns whether it has taken the command.
    virtual bool on_command(const OperatorCommand& /*command*/, WishList& /*wishes*/) noexcept {
        return false;
    }
    /// One of this strategy's own wishes has become a request.
    virtual void on_sent(const Wish& /*wish*/, RequestId /*id*/, RunTime /*now*/) noexcept {}
    /// The instrument has room, and none of this strategy's wishes is waiting.
    virtual void on_idle(WishList& /*wishes*/) noexcept {}
};

struct StrategyKind {
    std::string_view name;  ///< In `acquisition.strategies`, and of the method table that it reads.
    std::unique_ptr<Strategy> (*make)(const AcquisitionSettings& settings, const Capabilities& instrument);
};

[[nodiscard]] std::span<const StrategyKind> strategy_kinds() noexcept;

/// Those that the settings name, in their order. Throws InputError for an unknown name.
[[nodiscard]] std::vector<std::unique_ptr<Strategy>> make_strategies(const AcquisitionSettings& settings,
                                                                     const Capabilities& instrument);

/// Whether any of them is, and so depends on the run's index too.
[[nodiscard]] bool is_steered_by_search(const AcquisitionSettings& settings, const Capabilities& instrument);

}  // namespace ionpilot
