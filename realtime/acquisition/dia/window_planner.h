#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "acquisition/dia/dia_settings.h"
#include "acquisition/dia/precursor_load.h"
#include "survey/envelope.h"

namespace ionpilot {

/// Peptide masses cluster at multiples of this, because their mass defects are so alike.
inline constexpr Mz peptide_gap_spacing = 1.00045475;
/// Narrower windows could lose both edges to the same gap between peptides.
inline constexpr Mz narrowest_optimised_window = 2;

/// The windows of an unshifted cycle: those listed, or as many of `window_width` as tile the range. A
/// remainder too thin to isolate does not count.
[[nodiscard]] std::size_t dia_window_count(const DiaSettings& settings) noexcept;

/// Of a window that is placed by load, before overlap and before its edges are optimised.
[[nodiscard]] WidthLimits dia_width_limits(const DiaSettings& settings) noexcept;

/// The nearest m/z at which peptides of charge 2 and 3 are rare.
[[nodiscard]] Mz nearest_peptide_gap(Mz mz) noexcept;

/// Lays out the isolation windows of one cycle after another. Only the constructor allocates.
class WindowPlanner {
public:
    explicit WindowPlanner(DiaSettings settings);

    /// Whether the windows depend on what is observed.
    [[nodiscard]] bool follows_elution() const noexcept;
    /// What a survey scan showed. Earlier ones fade to 1/e in `memory_s`.
    void observe(std::span<const Envelope> envelopes, RunTime now, Seconds memory_s) noexcept;

    /// A precursor that has been identified, which counts beside what the survey scans show, and fades with
    /// it.
    void observe_identified(Mz precursor) noexcept;

    /// Valid until the next call. Every second staggered cycle is shifted, and has one window more.
    [[nodiscard]] std::span<const MzRange> next_cycle() noexcept;

private:
    void place_edges() noexcept;
    [[nodiscard]] Mz plain_edge(std::size_t index) const noexcept;
    [[nodiscard]] Mz shifted_edge(std::size_t index) const noexcept;

    DiaSettings settings_;
    std::size_t count_;
    PrecursorLoad load_;
    std::vector<Mz> edges_;
    std::vector<MzRange> windows_;
    RunTime observed_s_ = 0;
    bool shift_next_ = false;
};

}  // namespace ionpilot
