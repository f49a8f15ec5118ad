#pragma once

#include <cstdint>

#include "acquisition/acquisition_settings.h"
#include "acquisition/exclusion_list.h"
#include "acquisition/targeted/listed_exclusion.h"

namespace ionpilot {

[[nodiscard]] ExclusionReach reach_of(const ExclusionSettings& settings) noexcept;

/// Excludes a precursor once its m/z has been fragmented `repeat_count` times within the repeat window,
/// and whatever the method's exclusion list holds.
/// One thread at a time; only the constructor allocates.
class DynamicExclusion {
public:
    explicit DynamicExclusion(const ExclusionSettings& settings);

    /// Time must not go back.
    void advance(RunTime now) noexcept;
    void note_fragmented(Mz mono_mz, Charge charge) noexcept;

    [[nodiscard]] bool contains(Mz mono_mz, Charge charge) const noexcept {
        return excluded_.contains(mono_mz, charge) || listed_.contains(mono_mz, charge, now_);
    }
    [[nodiscard]] std::uint64_t evicted() const noexcept { return excluded_.evicted() + recent_.evicted(); }

private:
    ExclusionSettings settings_;
    ExclusionList excluded_;
    ExclusionList recent_;  ///< Each fragmentation inside the repeat window.
    ListedExclusion listed_;
    RunTime now_ = 0;
};

}  // namespace ionpilot
