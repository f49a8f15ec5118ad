#pragma once

#include <optional>
#include <vector>

#include "acquisition/adaptive/adaptive_settings.h"
#include "acquisition/adaptive/seen_proteins.h"
#include "acquisition/binned_slots.h"
#include "acquisition/exclusion_list.h"
#include "acquisition/strategy.h"

namespace ionpilot {

/// What this injection and earlier ones have identified, and so which precursors are worth more or nothing.
/// Only the constructor and `use_index` allocate.
class PeptideMemory {
public:
    explicit PeptideMemory(const AdaptiveSettings& settings);
    void use_index(const PeptideIndex& index) { proteins_.emplace(index); }

    void advance(RunTime now) noexcept;

    /// Returns whether it is of a peptide that has not just been identified already.
    bool add(const Finding& finding) noexcept;

    /// A scan of it is planned or awaited, so its other charges wait until this time for the result.
    void hold(Mz mono_mz, Charge charge, RunTime until) noexcept;
    [[nodiscard]] bool is_held(const Envelope& envelope) const noexcept {
        return held_.contains(envelope.mono_mz, envelope.charge);
    }

    /// Whether identifying it would add nothing.
    [[nodiscard]] bool is_spent(const Envelope& envelope, RunTime time_s) const noexcept;

    /// See SeenProteins::expectation.
    [[nodiscard]] float expectation(const Envelope& envelope, RunTime time_s) const noexcept;

private:
    [[nodiscard]] bool was_identified_earlier(Mass mass, RunTime time_s) const noexcept;

    AdaptiveSettings settings_;
    BinnedSlots earlier_by_mass_;
    ExclusionList identified_;
    ExclusionList held_;
    std::optional<SeenProteins> proteins_;  ///< Empty in a run that is not searched.
};

}  // namespace ionpilot
