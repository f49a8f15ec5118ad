#pragma once

#include <cstddef>

#include "acquisition/adaptive/chance_model.h"
#include "acquisition/adaptive/fill_steps.h"
#include "acquisition/adaptive/trace_table.h"

namespace ionpilot {

/// The best scan for a precursor at the moment.
struct Appraisal {
    std::size_t step = 0;  ///< Of the FillSteps.
    float chance = 0;      ///< Of a new identification.
    float surplus = 0;     ///< That, less the price of the time.
    bool other_energy = false;
};

/// Weighs identifications against instrument time. Time has a price, in identifications a second, which
/// rises while a cycle has more worth doing than fits in it and falls while it has less.
class Appraiser {
public:
    Appraiser(const FillSteps& steps, bool can_change_energy)
        : fills(steps), can_change_energy_(can_change_energy) {}

    [[nodiscard]] Appraisal appraise(const Trace& trace,
                                     const ChanceModel::Precursor& precursor) const noexcept;

    /// Whether a rising precursor is expected to be a better buy nearer its apex.
    [[nodiscard]] bool pays_to_wait(const Trace& trace, ChanceModel::Precursor precursor,
                                    const Appraisal& now) const noexcept;

    /// `demand` is the time that was worth its price, over the time available.
    void adjust_price(double demand) noexcept;

    /// A retry that was given this chance has succeeded or not. Later ones are trusted accordingly.
    void note_retry(float chance, bool succeeded) noexcept;

    ChanceModel chances;
    FillSteps fills;

private:
    bool can_change_energy_;
    float price_ = 3;
    float retry_trust_ = 1;  ///< Their successes, over those that the model alone foresees.
};

}  // namespace ionpilot
