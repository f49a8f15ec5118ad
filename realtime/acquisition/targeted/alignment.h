#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "acquisition/targeted/consensus.h"
#include "acquisition/targeted/targeted_settings.h"
#include "survey/envelope.h"

namespace ionpilot {

/// How far a run lies from its list, in one dimension.
struct Drift {
    double shift = 0;  ///< Observed less listed, as last agreed.
    double doubt = 0;  ///< How far on either side of that the truth may lie; zero while observations agree.
};

/// Learns the drift of retention time and of m/z from the elution peaks of ions that match a list's entries.
/// It needs no identification. Only the constructor allocates.
class TargetAlignment {
public:
    explicit TargetAlignment(const TargetedSettings& settings);

    /// A survey scan shows `envelope`, which may be `entry`, at `place` in the list.
    void note(std::uint32_t place, const ListedPrecursor& entry, const Envelope& envelope,
              RunTime time_s) noexcept;
    /// A DIA scan has been found to hold an ion that may be `entry`. It counts if no survey scan has shown
    /// that.
    void note_identified(std::uint32_t place, const ListedPrecursor& entry, RunTime time_s) noexcept;
    /// Takes in what was noted since the last call.
    void update(RunTime time_s) noexcept;

    [[nodiscard]] Drift seconds() const noexcept { return seconds_; }
    [[nodiscard]] Drift ppm() const noexcept { return ppm_; }

private:
    /// The elution peak that an entry's ion is going through.
    struct Trace {
        float seen_s = 0;
        float apex_s = 0;
        float apex_intensity = 0;
        float apex_error_ppm = 0;
        bool counted = false;
    };

    /// An agreed delay is that of peaks which have passed, so it is carried forward at its recent slope.
    [[nodiscard]] Seconds delay_at(RunTime time_s, Agreement agreed) noexcept;

    Seconds max_drift_s_;
    double max_drift_ppm_;
    std::vector<Trace> traces_;
    Consensus delays_;
    Consensus errors_;
    std::optional<Agreement> earlier_delay_;  ///< From which the next slope is measured.
    double delay_slope_ = 0;
    Drift seconds_;
    Drift ppm_;
};

}  // namespace ionpilot
