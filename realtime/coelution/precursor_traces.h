#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "base/scan.h"
#include "coelution/fragment_traces.h"
#include "survey/survey_analyser.h"

namespace ionpilot {

/// What the survey scans around a DIA scan show of the ions in its window. Only the constructor allocates.
class PrecursorTraces {
public:
    PrecursorTraces();

    void begin(const Visit& centre) noexcept;
    /// Centroided, in any order, and at most Neighbourhood::max_surveys times.
    void add_survey(const Scan& survey) noexcept;

    /// Those of the nearest survey scan on each side that reach into the window, each species once.
    /// Valid until the next call.
    [[nodiscard]] std::span<const Envelope> find_envelopes() noexcept;

    /// How much of an ion went into each visit's window. Empty if no survey scan shows it.
    [[nodiscard]] IonTrace trace(Mz mono_mz, Charge charge, std::span<const Visit> visits) const noexcept;

private:
    static constexpr std::size_t max_peaks = 1024;
    static constexpr std::size_t max_envelopes = 512;

    /// The part of a survey scan about the window.
    struct Slice {
        ScanHeader header;
        StrongestPeaks store{max_peaks};
        Peaks peaks;
    };

    void add_envelopes_of(const Slice& slice) noexcept;

    Visit centre_;
    std::array<Slice, Neighbourhood::max_surveys> slices_;
    StaticVector<const Slice*, Neighbourhood::max_surveys> by_time_;
    SurveyAnalyser analyser_;
    StaticVector<Envelope, max_envelopes> envelopes_;
};

}  // namespace ionpilot
