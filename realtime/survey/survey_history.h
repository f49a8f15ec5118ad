#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "base/scan.h"
#include "base/static_vector.h"
#include "survey/envelope.h"

namespace ionpilot {

/// A survey scan as it was analysed.
struct AnalysedSurvey {
    RunTime time_s = 0;
    Polarity polarity = Polarity::unknown;
    std::optional<float> faims_volts;
    MzRange range;        ///< Empty if the scan does not state it.
    float tolerance = 0;  ///< A fraction of m/z.
    Peaks peaks;
    std::span<const Envelope> envelopes;
};

/// The last `depth` survey scans, in memory of its own. The oldest gives way. One thread at a time.
class SurveyHistory {
public:
    static constexpr std::size_t depth = 12;
    /// Further apart than this, two scans are unlikely to hold the same eluting species.
    static constexpr Seconds greatest_age = 30;

    /// Newest first.
    using Recent = StaticVector<const AnalysedSurvey*, 3>;

    SurveyHistory(std::size_t max_peaks, std::size_t max_envelopes);

    /// Where the next survey's envelopes are to be written. No survey in the history uses it.
    [[nodiscard]] std::span<Envelope> envelope_room() noexcept {
        return slots_[added_ % slots_.size()].envelopes;
    }
    /// Copies the peaks. The envelopes are in `envelope_room()`.
    void add(const AnalysedSurvey& survey) noexcept;
    void clear() noexcept { added_ = 0; }

    /// Null when there is none.
    [[nodiscard]] const AnalysedSurvey* latest() const noexcept { return added_ == 0 ? nullptr : &at_age(0); }
    /// Those that saw the ions of `scan` at an m/z: with that in their range, close in time, and at no other
    /// FAIMS voltage or polarity. An m/z of 0 is in every range.
    [[nodiscard]] Recent recent(const ScanHeader& scan, Mz mz) const noexcept;

private:
    struct Slot {
        AnalysedSurvey survey;
        std::vector<Mz> mz;
        std::vector<float> intensity;
        std::vector<Envelope> envelopes;
    };

    [[nodiscard]] const AnalysedSurvey& at_age(std::size_t age) const noexcept {
        return slots_[(added_ - 1 - age) % slots_.size()].survey;
    }

    std::vector<Slot> slots_;
    std::size_t added_ = 0;
};

}  // namespace ionpilot
